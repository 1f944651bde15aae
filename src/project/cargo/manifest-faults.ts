import { existsSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../base/failure.ts";
import { namesIn } from "../../base/files/read.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import type { ManifestReader } from "./manifest-reader.ts";
import type { Manifest } from "./package.ts";

interface ManifestUnderTest {
  readonly manifest: Manifest;
  readonly reader: ManifestReader;
  readonly document: TableReader;
  /** This is the `[package]` table after inheritance. */
  readonly fields: TableReader;
  readonly edition: string;
  has(path: string): boolean;
}

/** Each edition maps to the minor version of the first Rust that has it. */
const EDITIONS = new Map([
  ["2015", 0],
  ["2018", 31],
  ["2021", 56],
  ["2024", 85],
]);
const TEXT_KEYS = ["description", "homepage", "documentation", "repository", "links", "default-run", "workspace"];
const LIST_KEYS = ["authors", "keywords", "categories", "include", "exclude"];
const DEPENDENCY_TABLE = /^(?:(?:dev|build)[-_])?dependencies$/;

/** Each kind of target but the library has a table, a key that stops its discovery, and a folder. */
const TARGET_KINDS = [
  ["bin", "autobins", "src/bin"],
  ["example", "autoexamples", "examples"],
  ["test", "autotests", "tests"],
  ["bench", "autobenches", "benches"],
] as const;

const FAULTS = [
  hasBadPackageTable,
  hasBadToolchain,
  hasBadTarget,
  lacksTargets,
  inheritsMissingLints,
  hasBadDependency,
  hasBadFeature,
];

/**
 * Tells whether Cargo refuses a manifest that we can read. This matters only where Cargo then takes another copy of the
 * package. These are the faults of templates and samples, not all that Cargo knows.
 */
export function isRejectedByCargo(manifest: Manifest, reader: ManifestReader): boolean {
  const place = { file: manifest.file, keyPath: [] };
  const [document, fields] = [new TableReader(manifest.document, place), new TableReader(manifest.fields, place)];
  const has = (path: string): boolean => existsSync(join(manifest.directory, path));
  try {
    const subject = { manifest, reader, document, fields, has, edition: fields.string("edition") ?? "2015" };
    return FAULTS.some((hasFault) => hasFault(subject));
  } catch (error) {
    if (error instanceof Failure) return true;
    throw error;
  }
}

function hasBadPackageTable({ manifest, document, fields }: ManifestUnderTest): boolean {
  // Reading a value of the wrong type throws.
  for (const key of TEXT_KEYS) fields.string(key);
  for (const key of LIST_KEYS) fields.strings(key);
  if (typeof fields.get("readme") !== "boolean") fields.string("readme");
  const { buildScript, publish } = manifest.facts;
  return (
    !isPackageName(manifest.name) ||
    (fields.get("links") !== undefined && buildScript === undefined) ||
    (fields.get("workspace") !== undefined && document.get("workspace") !== undefined) ||
    (fields.get("version") === undefined && publish?.length !== 0)
  );
}

function hasBadToolchain({ manifest, document, fields, edition }: ManifestUnderTest): boolean {
  const rustVersion = manifest.facts.rustVersion?.trim();
  const [major = 1, minor = 0] = rustVersion?.split(".").map(Number) ?? [];
  const firstMinor = EDITIONS.get(edition);
  const resolver = fields.string("resolver");
  return (
    // Nightly Cargo has editions that stable Cargo has not.
    (firstMinor === undefined && document.get("cargo-features") === undefined) ||
    (edition === "2024" && document.get("package") === undefined) ||
    (rustVersion !== undefined && !/^\d+(?:\.\d+){0,2}$/.test(rustVersion)) ||
    (rustVersion !== undefined && major === 1 && minor < (firstMinor ?? 0)) ||
    (resolver !== undefined && !/^\d$/.test(resolver))
  );
}

/** The first edition looks in more places for the source of a target that names no path. */
function hasSource(
  { edition, has }: ManifestUnderTest,
  target: TableReader,
  usual: string[],
  older: string[],
): boolean {
  return target.get("path") !== undefined || usual.some(has) || (edition === "2015" && older.some(has));
}

function hasBadTarget(subject: ManifestUnderTest): boolean {
  const { manifest, document, fields } = subject;
  const library = document.table("lib");
  const libraryName = library?.string("name") ?? manifest.name.replaceAll("-", "_");
  const olderLibrary = [`src/${libraryName}.rs`];
  if (library && (libraryName.includes("-") || !hasSource(subject, library, ["src/lib.rs"], olderLibrary))) return true;
  if (TARGET_KINDS.some(([kind]) => document.tables(kind).some((target) => !target.string("name")))) return true;
  const binaries = document.tables("bin");
  const usualPaths = (name: string): string[] => [
    `src/bin/${name}.rs`,
    `src/bin/${name}/main.rs`,
    ...(name === manifest.name ? ["src/main.rs"] : []),
  ];
  const lacksSource = (binary: TableReader): boolean => {
    const name = binary.requiredString("name");
    return !hasSource(subject, binary, usualPaths(name), [`src/${name}.rs`, "src/main.rs", "src/bin/main.rs"]);
  };
  const isBinary = (name: string): boolean =>
    binaries.some((binary) => binary.get("name") === name) || usualPaths(name).some(subject.has);
  const defaultRun = fields.string("default-run");
  return binaries.some(lacksSource) || (defaultRun !== undefined && !isBinary(defaultRun));
}

function lacksTargets({ manifest, document, fields, has }: ManifestUnderTest): boolean {
  const hasSources = (folder: string): boolean =>
    (folder === "src/bin" && has("src/main.rs")) ||
    namesIn(join(manifest.directory, folder)).some(
      (name) => !name.startsWith(".") && (name.endsWith(".rs") || has(`${folder}/${name}/main.rs`)),
    );
  const hasOther = ([kind, automatic, folder]: (typeof TARGET_KINDS)[number]): boolean => {
    const declared = document.tables(kind);
    if (declared.some((target) => kind === "bin" || target.get("path") !== undefined)) return true;
    return (declared.length > 0 || fields.boolean(automatic) !== false) && hasSources(folder);
  };
  return !manifest.hasLibrary() && !TARGET_KINDS.some(hasOther);
}

function inheritsMissingLints({ manifest, document, reader }: ManifestUnderTest): boolean {
  if (!document.table("lints")?.boolean("workspace")) return false;
  const root = reader.rootFor(manifest.directory);
  return !root || reader.documentAt(root.directory)?.table("workspace")?.get("lints") === undefined;
}

function hasBadDependency({ manifest, document, edition }: ManifestUnderTest): boolean {
  if (manifest.dependencies.some(({ key, kind, optional }) => !isPackageName(key) || (kind === "dev" && optional)))
    return true;
  const platforms = document.table("target");
  const parents = [document, ...(platforms?.keys() ?? []).flatMap((key) => platforms?.table(key) ?? [])];
  return parents.some((parent) =>
    parent.keys().some((name) => {
      const table = DEPENDENCY_TABLE.test(name) ? parent.table(name) : undefined;
      if (!table) return false;
      const entries = table
        .keys()
        .flatMap((key) => (typeof table.get(key) === "string" ? [] : (table.table(key) ?? [])));
      const isOutdated = name.includes("_") || entries.some((entry) => entry.get("default_features") !== undefined);
      return (edition === "2024" && isOutdated) || entries.some(hasUnclearSource);
    }),
  );
}

function hasUnclearSource(entry: TableReader): boolean {
  const count = (...keys: string[]): number => keys.filter((key) => entry.get(key) !== undefined).length;
  if (count("workspace") > 0) return false;
  return (
    count("version", "path", "git") === 0 || count("git", "path") > 1 || count("branch", "tag", "rev") > count("git")
  );
}

function hasBadFeature({ manifest: { features, dependencies } }: ManifestUnderTest): boolean {
  const declared = new Set(dependencies.map(({ key }) => key));
  const optional = new Set(dependencies.flatMap(({ key, optional }) => (optional ? key : [])));
  return [...features.keys()].some((name) =>
    features.get(name)?.some((value) => {
      const [, dependency, weak] = /^([^/]*?)(\??)\//.exec(value) ?? [];
      if (dependency !== undefined) return !(weak ? optional : declared).has(dependency);
      return value.startsWith("dep:") ? !optional.has(value.slice("dep:".length)) : !features.has(value);
    }),
  );
}

/** The pattern stands here, since its Unicode properties are slow to compile and most runs do not come this far. */
function isPackageName(text: string): boolean {
  return /^[\p{XID_Start}_][\p{XID_Continue}:-]*$/u.test(text);
}
