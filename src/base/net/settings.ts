/** A bundle of certificates that the user named. */
export interface AuthorityFile {
  readonly path: string;
  /** What named it, for messages. */
  readonly setting: string;
}

/** How the outside is reached, by HTTP and by git. */
export interface NetworkSettings {
  /** Comes before git's and the environment's proxy; empty to switch those off. */
  readonly proxy: string | undefined;
  /** Milliseconds without progress after which a request is given up. */
  readonly timeout: number;
  /** Bytes a second below which an answer counts as making no progress. */
  readonly lowSpeedLimit: number;
  readonly retries: number;
  readonly userAgent: string;
  readonly multiplexing: boolean;
  readonly serverAuthorities: AuthorityFile | undefined;
  readonly proxyAuthorities: AuthorityFile | undefined;
  readonly tlsVersions: { readonly minVersion?: "TLSv1.3"; readonly maxVersion?: "TLSv1.2" };
  /** Every repository is fetched by the git program, under git's own settings alone. */
  readonly fetchesWithGit: boolean;
  /** Lines in the form of ssh's `known_hosts`. */
  readonly knownHosts: readonly string[];
  /** The repository for which git's `includeIf "gitdir:..."` conditions are decided. */
  readonly gitDirectory: string;
}
