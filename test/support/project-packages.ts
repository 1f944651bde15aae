import { stringify } from "smol-toml";
import type { Files } from "./scratch.ts";

/** As in a manifest: `"1"` or `{ version: "1", optional: true, "default-features": false }`. */
export type DependencyTable = Record<string, string | Record<string, unknown>>;

export interface DependencyTables {
  dependencies?: DependencyTable;
  dev?: DependencyTable;
  build?: DependencyTable;
}

export interface PackageSpec extends DependencyTables {
  name: string;
  /** 1.0.0 by default. */
  version?: string;
  /** MIT by default; null leaves the field out. */
  license?: string | null;
  features?: Record<string, string[]>;
  targets?: Record<string, DependencyTables>;
  procMacro?: boolean;
  /** More keys for `[package]`. */
  package?: Record<string, unknown>;
  files?: Files;
}

export interface CrateSpec extends PackageSpec {
  /** A lockfile source; crates.io by default. Dependents name it with `git` or `registry-index`. */
  source?: string;
  yanked?: boolean;
  pubtime?: string;
}

export const CRATES_IO = "registry+https://github.com/rust-lang/crates.io-index";

export const versionOf = (spec: PackageSpec) => spec.version ?? "1.0.0";

function dependencyTables({ dependencies, dev, build }: DependencyTables) {
  return { dependencies, "dev-dependencies": dev, "build-dependencies": build };
}

export function packageManifest(spec: PackageSpec) {
  const license = spec.license === null ? undefined : (spec.license ?? "MIT");
  const targets = Object.entries(spec.targets ?? {}).map(([target, tables]) => [target, dependencyTables(tables)]);
  return {
    package: { name: spec.name, version: versionOf(spec), edition: "2021", license, ...spec.package },
    lib: spec.procMacro ? { "proc-macro": true } : undefined,
    ...dependencyTables(spec),
    target: spec.targets && Object.fromEntries(targets),
    features: spec.features,
  };
}

export function sourceFiles(spec: PackageSpec): Files {
  return { "Cargo.toml": stringify(packageManifest(spec)), "src/lib.rs": "", ...spec.files };
}

/** Every declaration of a package, flattened, with `workspace = true` entries filled in from `shared`. */
export function declarationsOf(spec: PackageSpec, shared: DependencyTable = {}) {
  const expand = (entry: DependencyTable[string]) => (typeof entry === "string" ? { version: entry } : entry);
  return [[undefined, spec] as const, ...Object.entries(spec.targets ?? {})].flatMap(([target, tables]) =>
    Object.entries({ normal: tables.dependencies, dev: tables.dev, build: tables.build }).flatMap(([kind, table]) =>
      Object.entries(table ?? {}).map(([key, written]) => {
        const own = expand(written);
        const base = own.workspace ? expand(shared[key]) : {};
        const entry = { ...own, ...base };
        const features = [base.features ?? [], own.features ?? []].flat() as string[];
        const defaults = own["default-features"] === true || entry["default-features"] !== false;
        return { key, name: String(entry.package ?? key), kind, target, features, defaults, entry };
      }),
    ),
  );
}
