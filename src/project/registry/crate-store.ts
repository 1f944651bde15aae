import type { Manifest, Package, PackageFacts, Summary } from "../cargo/package.ts";
import type { RegistrySource } from "../cargo/source.ts";

/** The index says this of one version today. */
export interface Release {
  readonly version: string;
  readonly yanked: boolean;
  /** This is the index's `pubtime`, where it has one. */
  readonly publishedAt?: string;
  readonly checksum: string;
  /** This is the index's `rust_version`. Only the releases in a list of versions have it. */
  readonly rustVersion?: string;
}

export interface CrateFile {
  /** The path starts at the package's directory, and uses `/`. */
  readonly path: string;
  readonly size: number;
  /** A symbolic link points here, as written. */
  readonly linkTarget?: string;
}

/** Reads a package's files, whether they lie in a directory, an archive or a git tree. */
export interface CrateFiles {
  /** Messages name this directory or archive. */
  readonly location: string;
  /** Only files on disk have a directory. */
  readonly directory: string | undefined;
  /** Lists files in name order, at most `depth` levels down; 1 is the top directory alone. */
  list(depth?: number): readonly CrateFile[];
  /**
   * Reads a file or its first `limit` bytes, or gives undefined if there is none. Links and `..` are followed as far
   * as the package's archive or repository reaches, and anywhere for a package that is the user's own.
   */
  read(path: string, limit?: number): Buffer | undefined;
}

/** A reader draws one kind of fact from a package's files, wherever they lie. */
export interface CrateReader<T, Prepared = unknown> {
  /**
   * Names the reader and its inputs other than the files. With a key, the result must survive JSON: it is kept under
   * the package's checksum or commit. Vendored and path packages, which people edit, are read on every run.
   */
  readonly key?: string;
  /** It reads most files. A small archive that is first opened for it stays unpacked after it is listed. */
  readonly readsAll?: boolean;
  /** Gets what `read` needs, such as the manifest or a large module. It is not called if the result was kept. */
  prepare?(owner: Package): Promise<Prepared>;
  /** Should read all that it needs before it awaits anything, since only one archive is unpacked at a time. */
  read(files: CrateFiles, owner: Package, prepared: Prepared): T | Promise<T>;
  /** A result for which this is false, such as an error in reading, is not kept. */
  isLasting?(result: T): boolean;
}

export type CrateReaders<Results> = { readonly [Name in keyof Results]: CrateReader<Results[Name]> };

/**
 * The store provides all about a package. Each call takes a batch, so that downloads run in parallel, and answers
 * in the same order. What cannot be had is one `Failure` for the whole batch.
 */
export interface CrateStore {
  summaries(packages: readonly Package[]): Promise<Summary[]>;
  facts(packages: readonly Package[]): Promise<PackageFacts[]>;
  manifests(packages: readonly Package[]): Promise<Manifest[]>;
  files(packages: readonly Package[]): Promise<CrateFiles[]>;
  /** Finds the directory or archive that holds each package, or would once downloaded. No archive is opened. */
  locations(packages: readonly Package[]): Promise<string[]>;
  read<T>(packages: readonly Package[], reader: CrateReader<T>): Promise<T[]>;
  /** Runs the readers in one pass over each package, which is not opened if all of their results were kept. */
  readTogether<Results>(packages: readonly Package[], readers: CrateReaders<Results>): Promise<Results[]>;
  /**
   * A package has no release if it is not from a registry, or its index entry is not to be had. If a refresh fails at a
   * desk, an entry up to `stalenessLimit` milliseconds old is used, with a warning.
   */
  releases(packages: readonly Package[], stalenessLimit?: number): Promise<(Release | undefined)[]>;
  /**
   * Lists each name's versions: none if the registry has no such crate, undefined if its entry is not to be had.
   * The list is good for advice, and may be old. With `insist` it is good for a verdict: it is recent, and a vendored
   * registry is asked even where nothing shows that this machine has ever reached it.
   */
  versions(
    registry: RegistrySource,
    names: readonly string[],
    insist?: boolean,
  ): Promise<(readonly Release[] | undefined)[]>;
  /** Finds the address of the registry's web API, without a final `/`. An offline run finds none. */
  webApi(registry: RegistrySource): Promise<string | undefined>;
  /** Returns a git repository's files at a commit, tag or branch, without its submodules. */
  repositoryFiles(url: string, revision: string): Promise<CrateFiles>;
  /** Downloads all that an offline run may need of these packages. */
  prefetch(packages: readonly Package[]): Promise<void>;
  /** Saves what was learnt and closes connections. */
  close(): Promise<void>;
}
