import { Fields, isStringList } from "../../project/cargo/fields.ts";
import { packageTableOf } from "../../project/cargo/manifest.ts";
import { readFacts } from "../../project/cargo/package-facts.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";
import { joined } from "../rust/references.ts";
import type { FileFinder } from "../rust/walk.ts";

/** A build script or a library. */
export interface CodeTarget {
  readonly root: string;
  /** The package behind each name that its code can use, both with underscores. */
  readonly dependencies: ReadonlyMap<string, string>;
}

export interface CodeTargets {
  readonly buildScripts: readonly CodeTarget[];
  readonly library: CodeTarget | undefined;
  readonly isProcMacro: boolean;
}

/** How far above a package of a git repository its workspace is looked for. */
const MAX_LEVELS = 8;

export function targetsOf(finder: FileFinder): CodeTargets {
  const { files } = finder;
  const document = Fields.of({ path: "Cargo.toml", text: String(files.read("Cargo.toml")) });
  const fields = packageTableOf(document) ?? document;
  const hasFile = (path: string): boolean => finder.find(path).length > 0;
  const build = fields.get("build");
  const { buildScript, isProcMacro } = readFacts(document, new Fields({ build }, fields.place), hasFile);
  const scripts = isStringList(build) ? build : buildScript ? [buildScript] : [];
  const lib = document.table("lib");
  // The 2015 edition also finds a library by its name.
  const usual = ["src/lib.rs", ...(lib ? [`src/${lib.string("name") ?? fields.string("name")}.rs`] : [])];
  const library = lib?.string("path") ?? usual.find(hasFile) ?? (lib && "src/lib.rs");
  const target = (root: string, table: string): CodeTarget => ({
    root: joined(".", root),
    dependencies: dependencyNames(files, document, table),
  });
  return {
    buildScripts: [...new Set(scripts)].map((script) => target(script, "build-dependencies")),
    library: library === undefined ? undefined : target(library, "dependencies"),
    isProcMacro,
  };
}

function dependencyNames(files: CrateFiles, document: Fields, kind: string): Map<string, string> {
  const platforms = document.table("target");
  const parents = [document, ...(platforms?.keys().flatMap((key) => platforms.table(key) ?? []) ?? [])];
  const names = new Map<string, string>();
  let shared: Fields | undefined;
  for (const table of parents.flatMap((parent) => parent.table(parent.spelling(kind)) ?? [])) {
    for (const key of table.keys()) {
      let entry = entryOf(table, key);
      if (entry?.get("workspace") === true) {
        shared ??= sharedDependencies(files, document);
        entry = entryOf(shared, key);
      }
      const [name, renamed] = [key.replaceAll("-", "_"), entry?.string("package")?.replaceAll("-", "_")];
      if (renamed || !names.has(name)) names.set(name, renamed ?? name);
    }
  }
  return names;
}

function entryOf(table: Fields, key: string): Fields | undefined {
  return typeof table.get(key) === "string" ? undefined : table.table(key);
}

/** A package from git may inherit a renamed dependency. */
function sharedDependencies(files: CrateFiles, document: Fields): Fields {
  let workspace = document.table("workspace");
  for (let level = 1; !workspace && level <= MAX_LEVELS; level++) {
    const path = `${"../".repeat(level)}Cargo.toml`;
    const bytes = files.read(path);
    workspace = bytes && Fields.of({ path, text: bytes.toString() }).table("workspace");
  }
  return workspace?.table("dependencies") ?? new Fields({}, document.place);
}
