import { join } from "node:path";
import { isTable } from "../../../base/toml/parse.ts";
import { Fields } from "../../../project/cargo/fields.ts";
import type { Manifest, Package } from "../../../project/cargo/package.ts";
import { type DependencyRecord, dependencyRecords } from "./dependencies.ts";
import { type TargetRecord, targetRecords } from "./targets.ts";

/** A package as `cargo metadata` describes it, in cargo-about's spelling and key order. */
export interface PackageRecord {
  readonly name: string;
  readonly version: string;
  readonly authors: readonly string[];
  readonly id: string;
  readonly source: string | null;
  readonly description: string | null;
  readonly dependencies: readonly DependencyRecord[];
  readonly license: string | null;
  readonly license_file: string | null;
  readonly targets: readonly TargetRecord[];
  readonly features: Readonly<Record<string, readonly string[]>>;
  readonly manifest_path: string;
  readonly categories: readonly string[];
  readonly keywords: readonly string[];
  readonly readme: string | null;
  readonly repository: string | null;
  readonly homepage: string | null;
  readonly documentation: string | null;
  readonly edition: string;
  readonly metadata?: unknown;
  readonly links: string | null;
  readonly publish: readonly string[] | null;
  readonly default_run: string | null;
  readonly rust_version: string | null;
}

const README_NAMES = ["README.md", "README.txt", "README"];

/** Its paths are relative to the package, so that it can be cached: see `locatedAt`. */
export function packageRecord(owner: Package, manifest: Manifest, paths: readonly string[]): PackageRecord {
  const fields = new Fields(manifest.fields, { file: manifest.file, keyPath: ["package"] });
  const text = (key: string): string | null => fields.string(key) ?? null;
  const edition = text("edition") ?? "2015";
  const { rustVersion, license, publish } = manifest.facts;
  return {
    name: owner.name,
    version: owner.version,
    authors: fields.strings("authors") ?? [],
    ...identity(owner),
    description: text("description"),
    dependencies: dependencyRecords(manifest.dependencies, owner.source),
    license: license?.replaceAll("/", " OR ") ?? null,
    license_file: text("license-file"),
    targets: targetRecords(manifest, edition, paths),
    features: withSortedKeys(manifest.features.keys(), (name) => manifest.features.get(name) ?? []),
    manifest_path: "Cargo.toml",
    categories: fields.strings("categories") ?? [],
    keywords: fields.strings("keywords") ?? [],
    readme: readmeOf(fields.get("readme"), paths) ?? null,
    repository: text("repository"),
    homepage: text("homepage"),
    documentation: text("documentation"),
    edition,
    ...(fields.get("metadata") !== undefined && { metadata: asJson(fields.get("metadata")) }),
    links: text("links"),
    publish: publish ?? null,
    default_run: text("default-run"),
    rust_version: rustVersion === undefined ? null : `${rustVersion}.0.0`.split(".").slice(0, 3).join("."),
  };
}

/** A cached record may stem from another registry's copy of the same archive, so its identity is set anew. */
export function locatedAt(directory: string, owner: Package, record: PackageRecord): PackageRecord {
  return {
    ...record,
    ...identity(owner),
    targets: record.targets.map((target) => ({ ...target, src_path: join(directory, target.src_path) })),
    manifest_path: join(directory, record.manifest_path),
  };
}

function identity({ name, version, source }: Package): Pick<PackageRecord, "id" | "source"> {
  const isNamedByAddress = source.id.replace(/\?.*/, "").endsWith(`/${name}`);
  const id = `${source.id}#${isNamedByAddress ? "" : `${name}@`}${version}`;
  if (source.kind === "path") return { id, source: null };
  return { id, source: source.kind === "git" ? `${source.id}#${source.commit}` : source.id };
}

function readmeOf(written: unknown, paths: readonly string[]): string | undefined {
  if (typeof written === "string") return written;
  if (written === undefined) return README_NAMES.find((name) => paths.includes(name));
  return written === true ? README_NAMES[0] : undefined;
}

function asJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asJson);
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "bigint") return Number(value);
  return isTable(value) ? withSortedKeys(Object.keys(value), (key) => asJson(value[key])) : value;
}

function withSortedKeys<T>(keys: Iterable<string>, valueAt: (key: string) => T): Record<string, T> {
  return Object.fromEntries([...keys].sort().map((key) => [key, valueAt(key)]));
}
