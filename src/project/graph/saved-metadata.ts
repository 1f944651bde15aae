import { dirname, resolve } from "node:path";
import { Failure, messageOf } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import type { TextFile } from "../../base/place.ts";
import { isTable } from "../../base/toml/parse.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import type { Lockfile } from "../cargo/lockfile.ts";
import type { Dependency, DependencyKind, Manifest } from "../cargo/package.ts";
import { tryParseRequirement } from "../cargo/requirement.ts";
import { isSameSource, pathSource, type Source, tryParseSource } from "../cargo/source.ts";
import { tryParseVersion } from "../cargo/version.ts";
import type { Workspace } from "../cargo/workspace.ts";
import { fitsRequirement } from "./locked-graph.ts";
import { comparePackages, type Link, type OpenPackage, type Resolution, type ResolvedPackage } from "./resolution.ts";

const REGENERATE = "write it again with `cargo metadata --format-version 1`";

/** Reads the resolution in saved `cargo metadata` output. Path packages must still be where it says. */
export function readSavedMetadata(file: TextFile, workspace: Workspace, lockfile: Lockfile | undefined): Resolution {
  try {
    return readResolution(parseDocument(file), workspace, lockfile);
  } catch (error) {
    if (!(error instanceof Failure) || error.place?.file !== file) throw error;
    // A key path can be found only in TOML.
    throw new Failure(error.message, { remedy: REGENERATE });
  }
}

function parseDocument(file: TextFile): TableReader {
  let document: unknown;
  try {
    document = JSON.parse(file.text, (_, value: unknown) => value ?? undefined);
  } catch (error) {
    throw new Failure(`${file.path} is not JSON: ${messageOf(error)}`, { remedy: REGENERATE });
  }
  return new TableReader(isTable(document) ? document : {}, { file, keyPath: [] });
}

function readResolution(document: TableReader, workspace: Workspace, lockfile: Lockfile | undefined): Resolution {
  const graph = document.table("resolve");
  if (!graph) throw document.invalid("resolve", "is missing, as it is after --no-deps");
  const nodes = new Map(graph.tables("nodes").map((node) => [node.requiredString("id"), node]));
  const memberIds = new Set(document.strings("workspace_members"));
  const locked = groupBy(lockfile?.packages ?? [], ({ name, version }) => `${name} ${version}`);
  const packages = new Map<string, OpenPackage>();
  for (const entry of document.tables("packages")) {
    const id = entry.requiredString("id");
    const described = readPackage(entry, workspace);
    const lockEntry = locked
      .get(`${described.name} ${described.version}`)
      ?.find(({ source }) => (source ? isSameSource(source, described.source) : described.source.kind === "path"));
    packages.set(id, {
      ...described,
      checksum: lockEntry?.checksum,
      lockPlace: lockEntry?.place,
      isMember: memberIds.has(id),
      enabledFeatures: new Set(nodes.get(id)?.strings("features")),
      links: [],
    });
  }
  const packageOf = (holder: TableReader, key: string): OpenPackage => {
    const found = packages.get(holder.requiredString(key));
    if (found) return found;
    throw holder.invalid(key, "names a package that is not listed");
  };
  for (const node of nodes.values()) {
    const from = packageOf(node, "id");
    from.links = node.tables("deps").map((use) => readLink(use, from, packageOf(use, "pkg")));
    from.links.sort((a, b) => comparePackages(a.to, b.to));
  }
  const ordered = [...packages.values()].sort(comparePackages);
  const members = ordered.filter(({ isMember }) => isMember);
  if (members.length === 0) throw document.invalid("workspace_members", "names no package");
  return {
    packages: ordered,
    members,
    current: graph.get("root") === undefined ? undefined : packageOf(graph, "root"),
  };
}

function readPackage(
  entry: TableReader,
  workspace: Workspace,
): Pick<ResolvedPackage, "name" | "version" | "source" | "manifest" | "declarations" | "declaredFeatures"> {
  const version = entry.requiredString("version");
  if (!tryParseVersion(version)) throw entry.invalid("version", `is not a version: '${version}'`);
  const directory = dirname(resolve(entry.requiredString("manifest_path")));
  const source = readSource(entry) ?? pathSource(directory);
  const manifest = source.kind === "path" ? workspace.reader.packageAt(directory) : undefined;
  const features = entry.table("features");
  return {
    name: entry.requiredString("name"),
    version,
    source,
    manifest,
    declarations: entry.tables("dependencies").map((declaration) => readDeclaration(declaration, manifest)),
    declaredFeatures: new Map(features?.keys().map((name) => [name, features.strings(name) ?? []]) ?? []),
  };
}

function readSource(entry: TableReader): Source | undefined {
  const id = entry.string("source");
  const source = id === undefined ? undefined : tryParseSource(id);
  if (id !== undefined && !source) throw entry.invalid("source", `is not a source: '${id}'`);
  return source;
}

function readDeclaration(entry: TableReader, manifest: Manifest | undefined): Dependency {
  const name = entry.requiredString("name");
  const requirement = entry.requiredString("req");
  if (!tryParseRequirement(requirement)) throw entry.invalid("req", `is not a version requirement: '${requirement}'`);
  const key = entry.string("rename") ?? name;
  const kind = readKind(entry);
  const target = entry.string("target");
  const path = entry.string("path");
  const unspaced = (text: string | undefined): string | undefined => text?.replaceAll(" ", "");
  const written = manifest?.dependencies.find(
    (other) => other.key === key && other.kind === kind && unspaced(other.target) === unspaced(target),
  );
  return {
    key,
    name,
    requirement: requirement === "*" ? undefined : requirement,
    kind,
    target,
    optional: entry.boolean("optional") ?? false,
    defaultFeatures: entry.boolean("uses_default_features") ?? true,
    features: entry.strings("features") ?? [],
    source: readSource(entry) ?? (path === undefined ? undefined : pathSource(resolve(path))),
    origin: written?.origin,
  };
}

function readKind(entry: TableReader): DependencyKind {
  const kind = entry.string("kind");
  return kind === "dev" || kind === "build" ? kind : "normal";
}

function readLink(use: TableReader, from: ResolvedPackage, to: ResolvedPackage): Link {
  const importedAs = use.string("name");
  const declarations = use.tables("dep_kinds").map((how) => {
    const fitting = from.declarations.filter(
      (declaration) =>
        declaration.name === to.name &&
        declaration.kind === readKind(how) &&
        declaration.target === how.string("target") &&
        (fitsRequirement(to.version, declaration) || to.source.kind === "path"),
    );
    const declaration =
      fitting.find(({ key }) => key.replaceAll("-", "_") === importedAs) ??
      fitting.find(({ key }) => key === to.name) ??
      fitting[0];
    if (declaration) return declaration;
    throw use.invalid("pkg", `names ${to.name}, on which ${from.name} declares no dependency`);
  });
  if (declarations.length === 0) throw use.invalid("dep_kinds", "is missing, as it is before Cargo 1.41");
  return { to, declarations };
}
