import { decodeText } from "../../base/files/decode.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import { isProcMacro, packageTableOf, readBuildScripts } from "../../project/cargo/manifest.ts";

import { manifestFile } from "../../project/registry/contents/published-manifest.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";
import type { FileFinder } from "./file-finder.ts";
import { joined } from "./references.ts";

/** A target is a build script or a library. */
export interface CodeTarget {
  readonly root: string;
  /** This gives the package behind each name that its code can use, both with underscores. */
  readonly dependencies: ReadonlyMap<string, string>;
}

export interface CodeTargets {
  readonly buildScripts: readonly CodeTarget[];
  readonly library: CodeTarget | undefined;
  readonly isProcMacro: boolean;
}

const USUAL_PROGRAM = /^src\/(?:main|bin\/[^/]+(?:\/main)?)\.rs$/;

/** The workspace of a package from git is looked for this far above it. */
const MAX_LEVELS = 8;
const MAX_BUILD_SCRIPTS = 16;

export function targetsOf(finder: FileFinder): CodeTargets {
  const { files } = finder;
  const document = TableReader.of(manifestFile(files));
  const fields = packageTableOf(document) ?? document;
  const hasFile = (path: string): boolean => finder.find(path).length > 0;
  const scripts = readBuildScripts(fields, hasFile);
  const lib = document.table("lib");
  // The 2015 edition also finds a library by its name.
  const usual = ["src/lib.rs", ...(lib ? [`src/${lib.string("name") ?? fields.string("name")}.rs`] : [])];
  const library = lib?.string("path") ?? usual.find(hasFile) ?? (lib && "src/lib.rs");
  const target = (root: string, table: string): CodeTarget => ({
    root: joined(".", root),
    dependencies: dependencyNames(files, document, table),
  });
  if (scripts.length > MAX_BUILD_SCRIPTS)
    throw fields.invalid(
      "build",
      `names more than the limit of ${MAX_BUILD_SCRIPTS} scripts`,
      "use another version of this crate",
    );
  return {
    buildScripts: [...new Set(scripts)].map((script) => target(script, "build-dependencies")),
    library: library === undefined ? undefined : target(library, "dependencies"),
    isProcMacro: isProcMacro(lib),
  };
}

/** Returns the roots of the package's programs. `paths` lists its files. */
export function programsOf(files: CrateFiles, paths: readonly string[]): string[] {
  const declared = TableReader.of(manifestFile(files))
    .tables("bin")
    .flatMap((bin) => bin.string("path") ?? []);
  return [
    ...new Set([...declared.map((path) => joined(".", path)), ...paths.filter((path) => USUAL_PROGRAM.test(path))]),
  ];
}

function dependencyNames(files: CrateFiles, document: TableReader, kind: string): Map<string, string> {
  const platforms = document.table("target");
  const parents = [document, ...(platforms?.keys().flatMap((key) => platforms.table(key) ?? []) ?? [])];
  const names = new Map<string, string>();
  let shared: TableReader | undefined;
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

function entryOf(table: TableReader, key: string): TableReader | undefined {
  return typeof table.get(key) === "string" ? undefined : table.table(key);
}

/** A package from git may inherit a renamed dependency. */
function sharedDependencies(files: CrateFiles, document: TableReader): TableReader {
  let workspace = document.table("workspace");
  for (let level = 1; !workspace && level <= MAX_LEVELS; level++) {
    const path = `${"../".repeat(level)}Cargo.toml`;
    const bytes = files.read(path);
    workspace = bytes && TableReader.of({ path, text: decodeText(bytes) }).table("workspace");
  }
  return workspace?.table("dependencies") ?? new TableReader({}, document.place);
}
