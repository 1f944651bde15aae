import { isTable, type TomlTable } from "../../../base/toml/parse.ts";
import { isStringList } from "../../../base/toml/value-types.ts";
import { addImplicitFeatures } from "../../cargo/features.ts";
import type { Dependency, Summary } from "../../cargo/package.ts";
import { tryParseRequirement } from "../../cargo/requirement.ts";
import { registrySource } from "../../cargo/source.ts";
import { tryParseVersion } from "../../cargo/version.ts";
import type { Release } from "../crate-store.ts";
import { PackedFeatures, packFeatures } from "./packed-features.ts";

/** A record is one line of an index entry, in the compact form that is also stored in the cache. */
export type IndexRecord = readonly [
  checksum: string,
  yanked: boolean,
  publishedAt: string | null,
  dependencies: readonly PackedDependency[],
  packedFeatures: string,
  stampOfEntry?: string,
];

type PackedDependency = readonly [key: string, requirement: string, flags: number, rare?: RareFields];

interface RareFields {
  features?: readonly string[];
  target?: string;
  package?: string;
  registry?: string;
}

const [OPTIONAL, NO_DEFAULT_FEATURES, BUILD, ARTIFACT] = [1, 2, 4, 8];
/** Cargo passes over lines in a schema newer than it knows. */
const NEWEST_SCHEMA = 3;

/** Returns undefined for a line that Cargo would pass over as malformed. */
export function releaseIn(line: TomlTable): Release | undefined {
  const { vers, cksum, yanked, pubtime, v } = line;
  if (typeof vers !== "string" || typeof cksum !== "string" || !tryParseVersion(vers)) return undefined;
  if (typeof (yanked ?? false) !== "boolean" || Number(v) > NEWEST_SCHEMA) return undefined;
  const publishedAt = typeof pubtime === "string" ? pubtime : undefined;
  const rustVersion = typeof line.rust_version === "string" ? line.rust_version : undefined;
  return { version: vers, checksum: cksum, yanked: yanked === true, publishedAt, rustVersion };
}

export function recordIn(line: TomlTable): IndexRecord | undefined {
  const release = releaseIn(line);
  const features = mergeFeatures(line.features ?? {}, line.features2 ?? {});
  if (!release || !features || !Array.isArray(line.deps)) return undefined;
  const dependencies = line.deps.filter((entry: unknown) => !isTable(entry) || entry.kind !== "dev").map(dependencyIn);
  if (!dependencies.every((dependency) => dependency !== undefined)) return undefined;
  const optionalKeys = dependencies.filter((dependency) => dependency[2] & OPTIONAL).map((dependency) => dependency[0]);
  addImplicitFeatures(features, optionalKeys);
  const packed = packFeatures(features);
  if (packed === undefined) return undefined;
  return [release.checksum, release.yanked, release.publishedAt ?? null, dependencies, packed];
}

function mergeFeatures(...tables: unknown[]): Map<string, readonly string[]> | undefined {
  const merged = new Map<string, readonly string[]>();
  for (const table of tables) {
    if (!isTable(table)) return undefined;
    for (const name of Object.keys(table)) {
      const values = table[name];
      if (!isStringList(values)) return undefined;
      merged.set(name, merged.get(name)?.concat(values) ?? values);
    }
  }
  return merged;
}

function dependencyIn(entry: unknown): PackedDependency | undefined {
  if (!isTable(entry)) return undefined;
  const { name, req, kind } = entry;
  const features = entry.features ?? [];
  if (typeof name !== "string" || typeof req !== "string" || !isStringList(features)) return undefined;
  if (!tryParseRequirement(req)) return undefined;
  const flags =
    (entry.optional === true ? OPTIONAL : 0) |
    (entry.default_features === false ? NO_DEFAULT_FEATURES : 0) |
    (kind === "build" ? BUILD : 0) |
    (entry.artifact ? ARTIFACT : 0);
  let rare: RareFields | undefined;
  // Old versions of Cargo published an empty string for no features.
  if (features.length > 0) rare = { features: features.filter(Boolean) };
  if (typeof entry.target === "string") rare = { ...rare, target: entry.target };
  if (typeof entry.package === "string") rare = { ...rare, package: entry.package };
  if (typeof entry.registry === "string") rare = { ...rare, registry: entry.registry };
  return rare ? [name, req, flags, rare] : [name, req, flags];
}

export function releaseOf(version: string, record: IndexRecord): Release {
  return { version, checksum: record[0], yanked: record[1], publishedAt: record[2] ?? undefined };
}

export function summaryOf(record: IndexRecord): Summary {
  return { dependencies: record[3].map(dependencyOf), features: new PackedFeatures(record[4]), stamp: record[5] };
}

const NO_FEATURES: readonly string[] = [];

/** Indexes the tuple, since destructuring goes through an iterator and this runs for every declaration. */
function dependencyOf(record: PackedDependency): Dependency {
  const flags = record[2];
  const rare = record[3];
  return {
    key: record[0],
    name: rare?.package ?? record[0],
    requirement: record[1],
    kind: flags & BUILD ? "build" : "normal",
    target: rare?.target,
    optional: (flags & OPTIONAL) !== 0,
    defaultFeatures: (flags & NO_DEFAULT_FEATURES) === 0,
    features: rare?.features ?? NO_FEATURES,
    source: rare?.registry === undefined ? undefined : registrySource(rare.registry),
    isArtifact: (flags & ARTIFACT) !== 0,
  };
}
