import { dirname, resolve, sep } from "node:path";
import { isInside } from "../../base/files/paths.ts";
import type { TableReader } from "../../base/toml/table-reader.ts";
import type { CargoConfig } from "./config.ts";
import { readDependency } from "./dependency.ts";
import type { Inheritance } from "./manifest.ts";
import type { Dependency } from "./package.ts";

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
