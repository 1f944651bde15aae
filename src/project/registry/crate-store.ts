import type { Manifest, Package, PackageFacts, Summary } from "../cargo/package.ts";
import type { RegistrySource } from "../cargo/source.ts";

/** What the index says of one version today. */
export interface Release {
  readonly version: string;
  readonly yanked: boolean;
  /** The index's `pubtime`, where it has one. */
  readonly publishedAt?: string;
  readonly checksum: string;
}

export interface CrateFile {
  /** Relative to the package's directory, with `/`. */
  readonly path: string;
  readonly size: number;
  /** Where a symbolic link points, as written. */
  readonly linkTarget?: string;
}

/** A package's files, whether they lie in a directory, an archive or a git tree. */
export interface CrateFiles {
  /** The directory or archive, for messages. */
  readonly location: string;
  /** The directory, if the files are on disk. */
  readonly directory: string | undefined;
  /** Files in name order, at most `depth` levels down; 1 is the top directory alone. */
  list(depth?: number): readonly CrateFile[];
  /**
   * The content, or its first `limit` bytes; undefined if there is no such file. Links and `..` are followed as far
   * as the package's archive or repository reaches, and anywhere for a package that is the user's own.
   */
  read(path: string, limit?: number): Buffer | undefined;
}

/** Something computed from a package's files alone, which can therefore be kept under its checksum or commit. */
export interface Derivation<T> {
  /** Names the computation and its inputs other than the files; change it when the result would change. */
  readonly key: string;
  /** The result must survive JSON. */
  compute(files: CrateFiles, owner: Package): T | Promise<T>;
  /** Guards what comes back from the cache. */
  isValid(stored: unknown): stored is T;
}

/**
 * Where everything about a package comes from. Each call takes a batch, so that downloads run in parallel, and answers
 * in the same order. What cannot be had is one `Failure` for the whole batch.
 */
export interface CrateStore {
  summaries(packages: readonly Package[]): Promise<Summary[]>;
  facts(packages: readonly Package[]): Promise<PackageFacts[]>;
  manifests(packages: readonly Package[]): Promise<Manifest[]>;
  files(packages: readonly Package[]): Promise<CrateFiles[]>;
  /** The directory or archive that holds each package, or would once downloaded. No archive is opened. */
  locations(packages: readonly Package[]): Promise<string[]>;
  derive<T>(packages: readonly Package[], derivation: Derivation<T>): Promise<T[]>;
  /** Undefined for a package that is not from a registry, or whose index entry is not to be had. */
  releases(packages: readonly Package[]): Promise<(Release | undefined)[]>;
  /**
   * All versions of each name: empty if the registry has no such crate, undefined if its entry is not to be had.
   * `insist` asks a vendored registry even where nothing shows that this machine has ever reached it.
   */
  versions(
    registry: RegistrySource,
    names: readonly string[],
    insist?: boolean,
  ): Promise<(readonly Release[] | undefined)[]>;
  /** The address of the registry's web API, without a final `/`. Undefined if it has none, or when offline. */
  webApi(registry: RegistrySource): Promise<string | undefined>;
  /** A git repository's files at a commit, tag or branch, without its submodules. */
  repositoryFiles(url: string, revision: string): Promise<CrateFiles>;
  /** Downloads all that an offline run may need of these packages. */
  prefetch(packages: readonly Package[]): Promise<void>;
  /** Saves what was learnt and closes connections. */
  close(): Promise<void>;
}
