/** The user named this bundle of certificates. */
export interface AuthorityFile {
  readonly path: string;
  /** Messages cite the setting that named it. */
  readonly setting: string;
}

/** These settings hold for HTTP and for git. */
export interface NetworkSettings {
  /** This comes before git's and the environment's proxy. An empty string switches those off. */
  readonly proxy: string | undefined;
  /** A request is given up after this many milliseconds without progress. */
  readonly timeout: number;
  /** An answer with fewer bytes a second counts as making no progress. */
  readonly lowSpeedLimit: number;
  readonly retries: number;
  /** If this is set, all requests are given up once the server has been silent for this many milliseconds. */
  readonly patience?: number;
  readonly userAgent: string;
  readonly multiplexing: boolean;
  readonly serverAuthorities: AuthorityFile | undefined;
  readonly proxyAuthorities: AuthorityFile | undefined;
  readonly tlsVersions: { readonly minVersion?: "TLSv1.3"; readonly maxVersion?: "TLSv1.2" };
  /** Every repository is fetched by the git program, under git's own settings alone. */
  readonly fetchesWithGit: boolean;
  /** The lines have the form of ssh's `known_hosts`. */
  readonly knownHosts: readonly string[];
  /** Git's `includeIf "gitdir:..."` conditions are decided for this repository. */
  readonly gitDirectory: string;
}
