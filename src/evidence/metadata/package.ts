import { join } from "node:path";
import { compareText } from "../../base/ordering.ts";
import { isTable } from "../../base/toml/parse.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import type { Dependency, DependencyKind, Manifest, Package } from "../../project/cargo/package.ts";
import { type Platform, tryParsePlatform } from "../../project/cargo/platform.ts";
import { formatRequirement, parseRequirement } from "../../project/cargo/requirement.ts";
import type { Source } from "../../project/cargo/source.ts";
import type { CrateReader, CrateStore } from "../../project/registry/crate-store.ts";
import { listOwnFiles } from "../files/own-files.ts";
import { DISCOVERY_DEPTH, type TargetRecord, targetRecords } from "./targets.ts";

/** A record describes a package as `cargo metadata` does, in cargo-about's spelling and key order. */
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

/** The paths in a record are relative to the package, so that it can be kept; `locatedAt` makes them absolute. */
export function recordReader(store: CrateStore): CrateReader<PackageRecord, Manifest[]> {
  return {
    key: "package-record",
    prepare: (owner) => store.manifests([owner]),
    read(files, owner, [manifest]): PackageRecord {
      if (!manifest) throw new RangeError(`no manifest for ${owner.name}`);
      const paths = listOwnFiles(files, owner, DISCOVERY_DEPTH).map(({ path }) => path);
      return packageRecord(owner, manifest, paths);
    },
  };
}

function packageRecord(owner: Package, manifest: Manifest, paths: readonly string[]): PackageRecord {
  const fields = new TableReader(manifest.fields, { file: manifest.file, keyPath: ["package"] });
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

interface DependencyRecord {
  readonly name: string;
  readonly source: string | null;
  readonly req: string;
  readonly kind: DependencyKind;
  readonly optional: boolean;
  readonly uses_default_features: boolean;
  readonly features: readonly string[];
  readonly target: string | null;
  readonly rename: string | null;
  readonly registry: string | null;
  readonly path: string | null;
}

function dependencyRecords(dependencies: readonly Dependency[], owner: Source): DependencyRecord[] {
  return dependencies.toSorted(inCargoOrder).map((dependency) => {
    const { source: declared = owner, target } = dependency;
    // A path inside a git repository means that repository.
    const source = declared.kind === "path" && owner.kind !== "path" ? owner : declared;
    const platform = target === undefined ? undefined : tryParsePlatform(target);
    return {
      name: dependency.name,
      source: source.kind === "path" ? null : source.id,
      req: formatRequirement(parseRequirement(dependency.requirement ?? "*")),
      kind: dependency.kind,
      optional: dependency.optional,
      uses_default_features: dependency.defaultFeatures,
      features: dependency.features,
      target: platform ? formatPlatform(platform, true) : null,
      rename: dependency.origin?.isRenamed ? dependency.key : null,
      registry: source.kind === "registry" && !source.isCratesIo ? source.id.replace(/^registry\+/, "") : null,
      path: source.kind === "path" ? source.directory : null,
    };
  });
}

function inCargoOrder(a: Dependency, b: Dependency): number {
  const kinds = a.target === undefined ? ["normal", "dev", "build"] : ["normal", "build", "dev"];
  return compareText(a.target ?? "", b.target ?? "") || kinds.indexOf(a.kind) - kinds.indexOf(b.kind);
}

function formatPlatform(platform: Platform, isOutermost: boolean): string {
  if (platform.kind === "triple") return platform.triple;
  if (isOutermost) return `cfg(${formatPlatform(platform, false)})`;
  if (platform.kind === "literal") return String(platform.value);
  if (platform.kind !== "predicate") {
    return `${platform.kind}(${platform.operands.map((operand) => formatPlatform(operand, false)).join(", ")})`;
  }
  return platform.value === undefined ? platform.key : `${platform.key} = "${platform.value}"`;
}
