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

/** A reader draws one kind of fact from a package's files, wherever they lie. */
export interface CrateReader<T, Prepared = unknown> {
  /**
   * Names the reader and its inputs other than the files. With a key, the result must survive JSON: it is kept under
   * the package's checksum or commit. Vendored and path packages, which people edit, are read on every run.
   */
  readonly key?: string;
  /** Gets what `read` needs, such as the manifest or a large module. It is not called if the result was kept. */
  prepare?(owner: Package): Promise<Prepared>;
  /** Should read all that it needs before it awaits anything, since only one archive is unpacked at a time. */
  read(files: CrateFiles, owner: Package, prepared: Prepared): T | Promise<T>;
  /** A result for which this is false, such as an error in reading, is not kept. */
  isLasting?(result: T): boolean;
}

export type CrateReaders<Results> = { readonly [Name in keyof Results]: CrateReader<Results[Name]> };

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
  read<T>(packages: readonly Package[], reader: CrateReader<T>): Promise<T[]>;
  /** Runs the readers in one pass over each package, which is not opened if all of their results were kept. */
  readTogether<Results>(packages: readonly Package[], readers: CrateReaders<Results>): Promise<Results[]>;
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
