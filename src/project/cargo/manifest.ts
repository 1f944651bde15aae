import { dirname, relative, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import type { KeyPlace, TextFile } from "../../base/place.ts";
import { isTable } from "../../base/toml/parse.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import { isStringList } from "../../base/toml/value-types.ts";
import type { CargoConfig } from "./config.ts";
import { readDependencies } from "./dependency.ts";
import { addImplicitFeatures } from "./features.ts";
import type { Dependency, FeatureTable, Manifest, PackageFacts } from "./package.ts";
import { tryParseVersion } from "./version.ts";

/** Members inherit these values from their workspace. */
export interface Inheritance {
  readonly directory: string;
  readonly package: TableReader | undefined;
  dependency(key: string): Dependency | undefined;
}

export interface ManifestContext {
  readonly config: CargoConfig;
  /** The path is relative to the package and uses `/`. */
  hasFile(path: string): boolean;
  /** This is called only if the manifest inherits something. */
  inheritance?(): Inheritance | undefined;
}

const PATH_FIELDS: ReadonlySet<string> = new Set(["license-file", "readme"]);

/** Cargo also accepts the older name `[project]`. */
export function packageTableOf(document: TableReader): TableReader | undefined {
  return document.table("package") ?? document.table("project");
}

export function parseManifest(file: TextFile, context: ManifestContext): Manifest {
  return interpretManifest(TableReader.of(file), context);
}

export function interpretManifest(document: TableReader, context: ManifestContext): Manifest {
  const { file } = document.place;
  const written = packageTableOf(document);
  if (!written) {
    throw new Failure(`${file.path} has no [package] table`, { remedy: "point at the directory of a package" });
  }
  const directory = dirname(file.path);
  const { fields, inherited } = inheritFields(written, directory, context);
  const dependencies = readDependencies(document, {
    directory,
    config: context.config,
    overridesDefaultFeatures: Number(fields.get("edition")) >= 2024 || fields.get("edition") === "future",
    workspaceDirectory: () => context.inheritance?.()?.directory,
    shared: (key) => context.inheritance?.()?.dependency(key),
  });
  let facts: PackageFacts | undefined;
  return {
    file,
    directory,
    name: fields.requiredString("name"),
    version: readVersion(fields),
    dependencies,
    features: readFeatures(document, dependencies),
    document: document.values,
    fields: fields.values,
    placeOf: (field) => inherited.get(field) ?? written.placeOf(field),
    get facts(): PackageFacts {
      facts ??= readFacts(document, fields, context.hasFile);
      return facts;
    },
    hasLibrary: () =>
      document.get("lib") !== undefined || (fields.boolean("autolib") !== false && context.hasFile("src/lib.rs")),
  };
}

function inheritFields(
  written: TableReader,
  directory: string,
  context: ManifestContext,
): { fields: TableReader; inherited: Map<string, KeyPlace> } {
  const values = { ...written.values };
  const inherited = new Map<string, KeyPlace>();
  for (const key of written.keys()) {
    const own = values[key];
    if (key === "metadata" || !isTable(own) || own.workspace !== true) continue;
    const workspace = context.inheritance?.();
    const value = workspace?.package?.get(key);
    if (!workspace?.package || value === undefined) {
      throw written.invalid(
        key,
        "is inherited, but no workspace sets it",
        `add \`${key}\` to [workspace.package] in the workspace's Cargo.toml`,
      );
    }
    const isPath = PATH_FIELDS.has(key) && typeof value === "string";
    values[key] = isPath ? relative(directory, resolve(workspace.directory, value)).replaceAll("\\", "/") : value;
    inherited.set(key, workspace.package.placeOf(key));
  }
  return { fields: new TableReader(values, written.place), inherited };
}

function readVersion(fields: TableReader): string {
  const version = fields.string("version")?.trim() ?? "0.0.0";
  if (tryParseVersion(version)) return version;
  throw fields.invalid("version", `is not a version: '${version}'`, 'write three numbers, as in "1.2.0"');
}

function readFeatures(document: TableReader, dependencies: readonly Dependency[]): FeatureTable {
  const table = document.table("features");
  const features = new Map<string, readonly string[]>();
  for (const name of table?.keys() ?? []) features.set(name, table?.strings(name) ?? []);
  const optionalKeys = dependencies.filter(({ optional }) => optional).map(({ key }) => key);
  addImplicitFeatures(features, optionalKeys);
  return features;
}

/** `fields` is the `[package]` table after inheritance. */
export function readFacts(
  document: TableReader,
  fields: TableReader,
  hasFile: (path: string) => boolean,
): PackageFacts {
  const library = document.table("lib");
  const isMacro = isProcMacro(library);
  return {
    license: fields.string("license"),
    licenseFile: fields.string("license-file")?.replaceAll("\\", "/"),
    publish: readPublish(fields),
    buildScript: readBuildScripts(fields, hasFile)[0]?.replaceAll("\\", "/"),
    isProcMacro: isMacro,
    isMacroForTarget: (isMacro && library?.get(library.spelling("proc-macro")) === false) || undefined,
    rustVersion: fields.string("rust-version"),
  };
}

function readPublish(fields: TableReader): readonly string[] | undefined {
  // A package without a version cannot be published.
  const publish = fields.get("publish") ?? fields.get("version") !== undefined;
  if (typeof publish === "boolean") return publish ? undefined : [];
  return fields.strings("publish");
}

export function readBuildScripts(fields: TableReader, hasFile: (path: string) => boolean): readonly string[] {
  const build = fields.get("build") ?? hasFile("build.rs");
  if (typeof build === "boolean") return build ? ["build.rs"] : [];
  return isStringList(build) ? build : [fields.string("build") ?? ""];
}

export function isProcMacro(library: TableReader | undefined): boolean {
  if (!library) return false;
  const crateTypes = library.strings(library.spelling("crate-type")) ?? [];
  return library.boolean(library.spelling("proc-macro")) === true || crateTypes.includes("proc-macro");
}
