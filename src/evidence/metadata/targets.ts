import { posix } from "node:path";
import { compareText } from "../../base/ordering.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import type { Manifest } from "../../project/cargo/package.ts";

export interface TargetRecord {
  readonly name: string;
  readonly kind: readonly string[];
  readonly crate_types: readonly string[];
  readonly required_features: readonly string[];
  readonly src_path: string;
  readonly edition: string;
  readonly doctest: boolean;
  readonly test: boolean;
  readonly doc: boolean;
}

interface PackageLayout {
  readonly manifest: Manifest;
  readonly document: TableReader;
  readonly edition: string;
  readonly paths: readonly string[];
}

/** A package can have several targets of these kinds. The order is that of `cargo metadata`. */
const KINDS = [
  { kind: "bin", folder: "src/bin", discovery: "autobins", test: true, doc: true },
  { kind: "example", folder: "examples", discovery: "autoexamples", test: false, doc: false },
  { kind: "test", folder: "tests", discovery: "autotests", test: true, doc: false },
  { kind: "bench", folder: "benches", discovery: "autobenches", test: false, doc: false },
] as const;

/** The deepest target that Cargo discovers is `src/bin/NAME/main.rs`. */
export const DISCOVERY_DEPTH = 4;

/** Returns the declared targets and those that Cargo discovers among `paths`. Each `src_path` is relative. */
export function targetRecords(manifest: Manifest, edition: string, paths: readonly string[]): TargetRecord[] {
  const document = new TableReader(manifest.document, { file: manifest.file, keyPath: [] });
  const layout = { manifest, document, edition, paths };
  return [...library(layout), ...KINDS.flatMap((kind) => targetsOfKind(layout, kind)), ...buildScript(layout)];
}

function library({ manifest, document, edition, paths }: PackageLayout): TargetRecord[] {
  const table = document.table("lib");
  const hasUsualFile = paths.includes("src/lib.rs");
  if (!table && (!hasUsualFile || manifest.fields.autolib === false)) return [];
  const name = table?.string("name") ?? manifest.name.replaceAll("-", "_");
  const types = crateTypes(table) ?? [manifest.facts.isProcMacro ? "proc-macro" : "lib"];
  const base = record(name, hasUsualFile ? "src/lib.rs" : `src/${name}.rs`, edition, table);
  const canTestDocs = types.some((type) => ["lib", "rlib", "proc-macro"].includes(type));
  const doctest = canTestDocs && (table?.boolean("doctest") ?? true);
  const [test = true, doc = true] = [table?.boolean("test"), table?.boolean("doc")];
  return [{ ...base, kind: types, crate_types: types, required_features: [], doctest, test, doc }];
}

function targetsOfKind(
  layout: PackageLayout,
  { kind, folder, discovery, test, doc }: (typeof KINDS)[number],
): TargetRecord[] {
  const { manifest, document, edition, paths } = layout;
  const found = discover(paths, folder);
  if (kind === "bin" && paths.includes("src/main.rs")) found.set(manifest.name, "src/main.rs");
  const describe = (name: string, path: string, table?: TableReader): TargetRecord => ({
    ...record(name, path, edition, table),
    kind: [kind],
    crate_types: (kind === "example" && crateTypes(table)) || ["bin"],
    test: table?.boolean("test") ?? test,
    doc: table?.boolean("doc") ?? doc,
  });
  const declared = document.tables(kind).map((table) => {
    const name = table.string("name") ?? manifest.name;
    const oldStyle = paths.includes(`src/${name}.rs`) ? `src/${name}.rs` : "src/main.rs";
    return describe(name, found.get(name) ?? oldStyle, table);
  });
  // In the 2015 edition, declaring one target of a kind turns discovery off.
  const discovers = manifest.fields[discovery] ?? (edition !== "2015" || document.get(kind) === undefined);
  if (!discovers) return declared;
  const taken = new Set(declared.flatMap(({ name, src_path }) => [name, src_path]));
  const others = [...found].filter(([name, path]) => !taken.has(name) && !taken.has(path));
  return [...declared, ...others.map(([name, path]) => describe(name, path))].sort((a, b) =>
    compareText(a.name, b.name),
  );
}

/** Maps names to paths, for `FOLDER/NAME.rs` and `FOLDER/NAME/main.rs`. */
function discover(paths: readonly string[], folder: string): Map<string, string> {
  const pattern = new RegExp(`^${folder}/([^./][^/]*)(?:/main)?\\.rs$`);
  const found = new Map<string, string>();
  for (const path of paths) {
    const name = pattern.exec(path)?.[1];
    if (name !== undefined) found.set(name, path);
  }
  return found;
}

function buildScript({ manifest, edition }: PackageLayout): TargetRecord[] {
  const path = manifest.facts.buildScript;
  if (path === undefined) return [];
  return [{ ...record(`build-script-${posix.parse(path).name}`, path, edition), kind: ["custom-build"] }];
}

function record(name: string, usualPath: string, edition: string, table?: TableReader): TargetRecord {
  return {
    name,
    kind: [],
    crate_types: ["bin"],
    required_features: table?.strings("required-features") ?? [],
    src_path: posix.normalize(table?.string("path") ?? usualPath),
    edition: table?.string("edition") ?? edition,
    doctest: false,
    test: false,
    doc: false,
  };
}

function crateTypes(table: TableReader | undefined): readonly string[] | undefined {
  return table?.strings(table.spelling("crate-type"));
}
