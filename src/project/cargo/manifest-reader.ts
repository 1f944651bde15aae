import { existsSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { Failure } from "../../base/failure.ts";
import { ancestors, isInside } from "../../base/files/paths.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import { getOrInsert } from "../../base/memoize.ts";
import type { Place } from "../../base/place.ts";
import { parseToml, type TomlParser } from "../../base/toml/parse.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import type { CargoConfig } from "./config.ts";
import { readDependency } from "./dependency.ts";
import { type Inheritance, interpretManifest, packageTableOf } from "./manifest.ts";
import type { Dependency, Manifest } from "./package.ts";

/** Reads manifests on disk, each once, with what they inherit from their workspaces. Directories are absolute. */
export class ManifestReader {
  private readonly config: CargoConfig;
  private readonly parse: TomlParser;
  private readonly documents = new Map<string, TableReader | undefined>();
  private readonly manifests = new Map<string, Manifest>();
  private readonly roots = new Map<string, WorkspaceRoot>();

  constructor(config: CargoConfig, parse: TomlParser = parseToml) {
    this.parse = parse;
    this.config = config;
  }

  documentAt(directory: string): TableReader | undefined {
    return getOrInsert(this.documents, directory, () => {
      const file = readTextFileIfPresent(join(directory, "Cargo.toml"));
      return file && new TableReader(this.parse(file), { file, keyPath: [] });
    });
  }

  hasPackageAt(directory: string): boolean {
    const document = this.documentAt(directory);
    return document !== undefined && packageTableOf(document) !== undefined;
  }

  /** If there is no manifest, the error points at `namedAt`. */
  packageAt(directory: string, namedAt?: Place): Manifest {
    let root: WorkspaceRoot | undefined;
    return getOrInsert(this.manifests, directory, () =>
      interpretManifest(this.requireDocument(directory, namedAt), {
        config: this.config,
        hasFile: (path) => existsSync(join(directory, path)),
        inheritance: () => (root ??= this.rootFor(directory)),
      }),
    );
  }

  requireDocument(directory: string, namedAt?: Place): TableReader {
    const document = this.documentAt(directory);
    if (document) return document;
    throw new Failure(`${join(directory, "Cargo.toml")} does not exist`, {
      place: namedAt,
      remedy: "correct the path, or check out the missing directory (a git submodule, perhaps)",
    });
  }

  /** Finds the workspace that the manifest in this directory belongs to. */
  rootFor(directory: string): WorkspaceRoot | undefined {
    for (const candidate of ancestors(directory)) {
      // Cargo's own unpacked crates belong to no workspace above them.
      if (basename(candidate) === "package" && basename(dirname(candidate)) === "target") break;
      const root = this.rootAt(candidate);
      if (root && (candidate === directory || !root.excludes(directory))) return root;
      const pointedAt = this.rootNamedBy(candidate);
      if (pointedAt) return pointedAt;
      if (candidate === this.config.home) break;
    }
    return undefined;
  }

  private rootAt(directory: string): WorkspaceRoot | undefined {
    const document = this.documentAt(directory);
    const table = document?.table("workspace");
    return (
      document && table && getOrInsert(this.roots, directory, () => new WorkspaceRoot(document, table, this.config))
    );
  }

  private rootNamedBy(directory: string): WorkspaceRoot | undefined {
    const document = this.documentAt(directory);
    const table = document && packageTableOf(document);
    const pointer = table?.string("workspace");
    if (!table || pointer === undefined) return undefined;
    const root = this.rootAt(resolve(directory, pointer));
    if (root) return root;
    throw table.invalid("workspace", "does not lead to a Cargo.toml with a [workspace] table");
  }
}

/** A workspace root is a manifest with a `[workspace]` table. */
export class WorkspaceRoot implements Inheritance {
  readonly directory: string;
  readonly document: TableReader;
  readonly table: TableReader;
  readonly package: TableReader | undefined;
  private readonly config: CargoConfig;
  private readonly shared = new Map<string, Dependency>();
  private readonly sharedTable: TableReader | undefined;
  private readonly excluded: readonly string[];

  constructor(document: TableReader, table: TableReader, config: CargoConfig) {
    this.directory = dirname(document.place.file.path);
    this.document = document;
    this.table = table;
    this.package = table.table("package");
    this.config = config;
    this.sharedTable = table.table("dependencies");
    this.excluded = this.paths("exclude");
  }

  dependency(key: string): Dependency | undefined {
    if (!this.shared.has(key) && this.sharedTable?.get(key) !== undefined) {
      this.shared.set(key, readDependency(this.sharedTable, key, { directory: this.directory, config: this.config }));
    }
    return this.shared.get(key);
  }

  dependencies(): Dependency[] {
    return this.sharedTable?.keys().flatMap((key) => this.dependency(key) ?? []) ?? [];
  }

  /** `exclude` holds plain path prefixes, and yields to a plain path in `members`. */
  excludes(directory: string): boolean {
    const covers = (prefix: string): boolean => isInside(prefix, directory);
    return this.excluded.some(covers) && !this.paths("members").some(covers);
  }

  /** Cargo compares these paths as they are written, so one with `..` covers nothing. */
  private paths(key: string): string[] {
    return (this.table.strings(key) ?? [])
      .filter((path) => !path.replaceAll(sep, "/").split("/").includes(".."))
      .map((path) => resolve(this.directory, path));
  }
}
