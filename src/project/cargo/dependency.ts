import { resolve } from "node:path";
import type { TableReader } from "../../base/toml/table-reader.ts";
import type { CargoConfig } from "./config.ts";
import type { Dependency, DependencyKind } from "./package.ts";
import { tryParsePlatform } from "./platform.ts";
import { tryParseRequirement } from "./requirement.ts";
import { CRATES_IO, type GitReference, gitSource, pathSource, registrySource, type Source } from "./source.ts";

export interface DependencyContext {
  /** Relative paths start here. */
  readonly directory: string;
  readonly config: CargoConfig;
  /** From the 2024 edition, `default-features = false` counts beside `workspace = true`. */
  readonly overridesDefaultFeatures?: boolean;
  /** This is called only for a path with `base = "workspace"`. */
  workspaceDirectory?(): string | undefined;
  /** Looks up a key in `[workspace.dependencies]`. */
  shared?(key: string): Dependency | undefined;
}

const TABLES: readonly (readonly [string, DependencyKind])[] = [
  ["dependencies", "normal"],
  ["dev-dependencies", "dev"],
  ["build-dependencies", "build"],
];

/** Reads all of a manifest's dependency tables, those under `[target]` included. */
export function readDependencies(manifest: TableReader, context: DependencyContext): Dependency[] {
  const dependencies = readTables(manifest, undefined, context);
  const targets = manifest.table("target");
  for (const target of targets?.keys() ?? []) {
    if (targets && !tryParsePlatform(target))
      throw targets.invalid(target, "is neither a target triple nor a valid cfg(...)");
    const tables = targets?.table(target);
    if (tables) dependencies.push(...readTables(tables, target, context));
  }
  return dependencies;
}

function readTables(parent: TableReader, target: string | undefined, context: DependencyContext): Dependency[] {
  return TABLES.flatMap(([name, kind]) => {
    const table = parent.table(parent.spelling(name));
    if (!table) return [];
    return table
      .keys()
      .sort()
      .map((key) => readDependency(table, key, context, kind, target));
  });
}

/** Reads one entry of a dependency table, of `[workspace.dependencies]`, of `[patch]` or of `[replace]`. */
export function readDependency(
  table: TableReader,
  key: string,
  context: DependencyContext,
  kind: DependencyKind = "normal",
  target?: string,
): Dependency {
  const place = table.placeOf(key);
  const entry = typeof table.get(key) === "string" ? undefined : table.table(key);
  const base = entry?.get("workspace") === undefined ? undefined : inheritedEntry(entry, key, context);
  const defaultFeatures = entry?.boolean(entry.spelling("default-features"));
  const features = entry?.strings("features")?.filter(Boolean) ?? [];
  const optional = entry?.boolean("optional") ?? false;
  const isArtifact = entry?.get("artifact") !== undefined;
  if (base) {
    return {
      ...base,
      kind,
      target,
      optional,
      defaultFeatures: context.overridesDefaultFeatures
        ? (defaultFeatures ?? base.defaultFeatures)
        : base.defaultFeatures || defaultFeatures === true,
      features: [...base.features, ...features],
      origin: { place, inheritedFrom: base.origin?.place, isRenamed: base.origin?.isRenamed ?? false },
    };
  }
  const name = entry?.string("package");
  return {
    key,
    name: name ?? key,
    requirement: entry ? readRequirement(entry, "version") : readRequirement(table, key),
    kind,
    target,
    optional,
    defaultFeatures: defaultFeatures ?? true,
    features,
    source: entry ? readSource(entry, context) : CRATES_IO,
    isArtifact,
    origin: { place, isRenamed: name !== undefined },
  };
}

function inheritedEntry(entry: TableReader, key: string, context: DependencyContext): Dependency {
  if (!entry.boolean("workspace")) throw entry.invalid("workspace", "can only be true", "remove the key");
  const shared = context.shared?.(key);
  if (shared) return shared;
  throw entry.invalid(
    "workspace",
    `inherits \`${key}\`, which no workspace declares`,
    `add \`${key}\` to [workspace.dependencies] in the workspace's Cargo.toml`,
  );
}

function readRequirement(table: TableReader, key: string): string | undefined {
  const text = table.string(key);
  if (text === undefined || tryParseRequirement(text)) return text;
  throw table.invalid(key, `is not a version requirement: '${text}'`, 'write one such as "1.2" or ">=1.2, <3"');
}

function readSource(entry: TableReader, context: DependencyContext): Source {
  const git = entry.string("git");
  if (git !== undefined) {
    if (URL.canParse(git)) return gitSource(git, readGitReference(entry));
    throw entry.invalid("git", `is not a URL: '${git}'`, "write it in full, as in ssh://git@host/path");
  }
  const path = entry.string("path");
  if (path !== undefined) return pathSource(resolve(pathBaseOf(entry, context), path));
  const index = entry.string("registry-index");
  if (index !== undefined) return registrySource(index);
  const name = entry.string("registry") ?? "crates-io";
  const registry = context.config.registry(name);
  if (registry) return registry;
  throw entry.invalid(
    "registry",
    `names '${name}', which is not configured`,
    `set registries.${name}.index in .cargo/config.toml`,
  );
}

function pathBaseOf(entry: TableReader, { directory, config, workspaceDirectory }: DependencyContext): string {
  const name = entry.string("base");
  if (name === undefined) return directory;
  const base = config.path(["path-bases", name]);
  if (base !== undefined) return base;
  if (name === "workspace") return workspaceDirectory?.() ?? directory;
  throw entry.invalid(
    "base",
    `names '${name}', which is not configured`,
    `set path-bases.${name} in .cargo/config.toml`,
  );
}

export function readGitReference(entry: TableReader): GitReference {
  for (const kind of ["branch", "tag", "rev"] as const) {
    const name = entry.string(kind);
    if (name !== undefined) return { kind, name };
  }
  return { kind: "default" };
}
