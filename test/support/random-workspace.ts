import { type AdvisorySpec, CVSS } from "./advisories.ts";
import type { CrateSpec, PackageSpec } from "./project.ts";
import { type DependencyTable, type DependencyTables, versionOf } from "./project-packages.ts";
import type { Dice } from "./random.ts";
import type { Files } from "./scratch.ts";

/** A `ProjectSpec` with a virtual manifest, and the advisories about its crates. Change it as you like, then write it. */
export interface RandomWorkspace {
  members: PackageSpec[];
  /** A crate depends only on crates of later names, so there is no cycle. Some crates are not used at all. */
  crates: CrateSpec[];
  workspace: { dependencies: DependencyTable };
  advisories: (AdvisorySpec & { id: string })[];
  files?: Files;
}

export const SECOND_REGISTRY = "https://registry.example.com/index";
export const GIT_URLS = ["https://git.example.com/acme/tools", "https://git.example.org/other/tools"];
export const LICENSES = ["MIT", "Apache-2.0", "BSD-3-Clause", "MPL-2.0", "GPL-3.0-only", "Zlib"];
export const FEATURES = ["default", "std", "extra"];

const MEMBERS = ["app", "core", "tool"];
const NAMES = ["alder", "birch", "cedar", "elm", "fir", "hazel", "larch"];
// No two are compatible, so Cargo can lock any of them side by side.
const VERSIONS = ["0.3.1", "1.0.0", "2.1.0", "3.0.0-rc.1"];
const EXPRESSIONS = [...LICENSES, "MIT OR Apache-2.0", "MIT AND Zlib", "GPL-3.0-only OR MPL-2.0", "Apache-2.0+", null];

export function randomWorkspace(random: Dice): RandomWorkspace {
  const crates = NAMES.slice(0, 2 + random.upTo(NAMES.length - 2)).flatMap((name) =>
    [...new Set([random.pick(VERSIONS), ...random.some(VERSIONS, 0.15)])].map((version) =>
      randomCrate(random, name, version),
    ),
  );
  const members = MEMBERS.slice(0, random.upTo(MEMBERS.length)).map((name) => ({
    ...randomPackage(random, name),
    ...(random.chance(0.3) && { package: { publish: false } }),
  }));
  const shared: DependencyTable = {};
  for (const crate of random.some(crates, 0.2)) shared[keyOf(crate, crates)] = requirementOn(crate, crates);

  for (const owner of crates) {
    // A published crate can depend only on published ones.
    const later = crates.filter(({ name, source }) => name > owner.name && !source);
    for (const target of random.some(later, 0.25)) {
      declare(random, owner, keyOf(target, crates), requirementOn(target, crates), target);
    }
  }
  for (const [index, owner] of members.entries()) {
    for (const target of random.some(members.slice(index + 1), 0.5)) {
      const entry = { path: `../${target.name}`, ...(random.chance(0.7) && { version: "1" }) };
      declare(random, owner, target.name, entry, target);
    }
    for (const target of new Set([random.pick(crates), ...random.some(crates, 0.3)])) {
      const key = keyOf(target, crates);
      const mayBeAny = key === target.name && !target.source && !versionOf(target).includes("-");
      const own = { ...requirementOn(target, crates), ...(mayBeAny && random.chance(0.1) && { version: "*" }) };
      declare(random, owner, key, shared[key] && random.chance(0.7) ? { workspace: true } : own, target);
    }
  }
  const advisories = random.some(crates, 0.25).map((crate, index) => randomAdvisory(random, crate, index));
  return { members, crates, workspace: { dependencies: shared }, advisories };
}

function randomPackage(random: Dice, name: string): PackageSpec {
  return {
    name,
    license: random.chance(0.6) ? "MIT" : random.pick(EXPRESSIONS),
    features: { default: random.some(["std"], 0.5), std: [], extra: [] },
  };
}

function randomCrate(random: Dice, name: string, version: string): CrateSpec {
  const crate: CrateSpec = { ...randomPackage(random, name), version };
  if (random.chance(0.15)) crate.files = { "build.rs": "fn main() {}\n" };
  if (random.chance(0.15)) {
    const commit = String(random.upTo(9)).repeat(40);
    const reference = random.pick(["", "?branch=main", "?tag=v1", `?rev=${commit}`]);
    return { ...crate, source: `git+${random.pick(GIT_URLS)}-${name}-${version[0]}${reference}#${commit}` };
  }
  if (random.chance(0.1)) crate.source = `registry+${SECOND_REGISTRY}`;
  return { ...crate, yanked: random.chance(0.12), pubtime: "2024-01-01T00:00:00Z" };
}

/** The key under which a crate is declared: its name, or a new one if it has several versions. */
export function keyOf(crate: CrateSpec, crates: CrateSpec[]) {
  const isAlone = crates.filter(({ name }) => name === crate.name).length === 1;
  return isAlone ? crate.name : `${crate.name}-v${versionOf(crate)[0]}`;
}

/** The entry of a dependency table that leads to a crate under `keyOf`, whatever its source. */
export function requirementOn(crate: CrateSpec, crates: CrateSpec[]): Record<string, unknown> {
  const entry = { version: versionOf(crate), ...(keyOf(crate, crates) !== crate.name && { package: crate.name }) };
  if (!crate.source) return entry;
  const [address, query] = crate.source.replace(/^\w+\+|#.*/g, "").split("?");
  if (crate.source.startsWith("registry+")) return { ...entry, "registry-index": address };
  return { ...entry, git: address, ...Object.fromEntries(new URLSearchParams(query)) };
}

function declare(random: Dice, owner: PackageSpec, key: string, base: Record<string, unknown>, target: PackageSpec) {
  const kind = random.pick(["dependencies", "dependencies", "dependencies", "dev", "build"] as const);
  const entry = { ...base };
  if (random.chance(0.25)) entry.features = random.some(Object.keys(target.features ?? {}), 0.5);
  if (!base.workspace && random.chance(0.2)) entry["default-features"] = false;
  if (kind !== "dev" && random.chance(0.2)) {
    entry.optional = true;
    owner.features?.[random.pick(FEATURES)].push(`dep:${key}`);
  }
  let tables: DependencyTables = owner;
  if (random.chance(0.12)) {
    const platform = random.pick(["cfg(unix)", "cfg(windows)"]);
    owner.targets = { [platform]: {}, ...owner.targets };
    tables = owner.targets[platform];
  }
  tables[kind] = { ...tables[kind], [key]: entry };
}

function randomAdvisory(random: Dice, { name }: CrateSpec, index: number) {
  return {
    id: `RUSTSEC-2020-${String(index + 1).padStart(4, "0")}`,
    package: name,
    patched: random.pick([[], [">=2.0.0"], [">=4.0.0"]]),
    ...random.pick([{}, { cvss: CVSS.low }, { cvss: CVSS.high }, { informational: "unmaintained" }]),
    ...(random.chance(0.15) && { informational: random.pick(["unsound", "notice"]) }),
  };
}
