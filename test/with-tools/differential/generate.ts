import type { GraphOptions } from "../../../src/project/graph/project.ts";
import type { CrateSpec, PackageSpec, ProjectSpec } from "../../support/project.ts";
import { CRATES_IO, type DependencyTables, declarationsOf } from "../../support/project-packages.ts";
import { type Dice, dice } from "../../support/random.ts";

export interface Scenario {
  /** Each crate whose source is `GIT` gets a repository of its own, which `GIT/NAME-VERSION` stands for. */
  project: ProjectSpec;
  options: GraphOptions & { manifestPath?: string };
}

export const GIT = "git+GIT";
const SECOND = "registry+https://second.example/index";

const FEATURES = ["default", "f1", "f2", "f3"];
const TABLES = [
  "cfg(unix)",
  "cfg(windows)",
  "cfg(any())",
  'cfg(not(target_arch = "wasm32"))',
  'cfg(all(target_os = "linux", not(custom)))',
  'cfg(not(target_feature = "sse2"))',
  "cfg(debug_assertions)",
  "x86_64-pc-windows-msvc",
];
const TRIPLES = [
  "x86_64-unknown-linux-gnu",
  "x86_64-pc-windows-msvc",
  "wasm32-unknown-unknown",
  "aarch64-apple-darwin",
];

const addressOf = ({ name, version, source = CRATES_IO }: CrateSpec) =>
  source === GIT ? `GIT/${name}-${version}` : source.replace("registry+", "");

function locate(target: CrateSpec) {
  if (target.source === GIT) return { git: addressOf(target) };
  return { version: target.version, ...(target.source && { "registry-index": addressOf(target) }) };
}

function declare(owner: PackageSpec, target: CrateSpec, key: string, isLocal: boolean, random: Dice) {
  const kind = random.pick(["dependencies", "dependencies", "dependencies", "dev", "build"] as const);
  let tables: DependencyTables = owner;
  if (random.chance(0.3)) {
    const table = random.pick(TABLES);
    owner.targets = { [table]: {}, ...owner.targets };
    tables = owner.targets[table];
  }
  const entry = {
    ...(isLocal ? { path: `${owner.name === "app" ? "" : "../"}${target.name}` } : locate(target)),
    ...(key === target.name ? {} : { package: target.name }),
    optional: kind !== "dev" && random.chance(0.45),
    "default-features": random.chance(0.6),
    features: random.some(Object.keys(target.features ?? {}), 0.2),
  };
  tables[kind] = { ...tables[kind], [key]: entry };
}

function fill(owner: PackageSpec, candidates: PackageSpec[], local: PackageSpec[], random: Dice) {
  const byKey = new Map<string, PackageSpec>();
  for (const target of random.some(candidates, 0.4)) {
    const isRenamed = byKey.has(target.name) || random.chance(0.2);
    const key = isRenamed ? `${target.name}-v${target.version?.[0]}` : target.name;
    byKey.set(key, target);
    do declare(owner, target, key, local.includes(target), random);
    while (random.chance(0.25));
  }
  const declarations = declarationsOf(owner);
  const names = random.some(FEATURES, 0.7);
  const values = [...byKey].flatMap(([key, target]) => {
    const isOptional = declarations.some((declaration) => declaration.key === key && declaration.entry.optional);
    const forwarded = Object.keys(target.features ?? {}).flatMap((name) => [
      `${key}/${name}`,
      ...(isOptional ? [`${key}?/${name}`] : []),
    ]);
    return [...forwarded, ...(isOptional ? Array(3).fill(random.pick([key, `dep:${key}`])) : [])];
  });
  owner.features = Object.fromEntries(
    names.map((name, index) => [
      name,
      [...new Set([...random.some(names.slice(index + 1), 0.25), ...random.some(values, 0.14)])],
    ]),
  );
}

/** A copy that may also depend on more of the crates before it. */
function forkOf(crate: CrateSpec, version: string, crates: CrateSpec[], random: Dice) {
  const fork = { ...structuredClone(crate), version, source: GIT };
  const earlier = crates.slice(
    0,
    crates.findIndex(({ name }) => name === crate.name),
  );
  for (const added of random.some(earlier, 0.2)) {
    if (!declarationsOf(fork).some(({ name }) => name === added.name)) declare(fork, added, added.name, false, random);
  }
  return fork;
}

/** Forks of some crates, in folders or in git, and the `[patch]` or `[replace]` tables that bring them in. */
function forkSome(crates: CrateSpec[], random: Dice) {
  const isReplacing = random.chance(0.25);
  const outside: PackageSpec[] = [];
  const inGit: CrateSpec[] = [];
  const patch: Record<string, Record<string, unknown>> = {};
  const replace: Record<string, unknown> = {};
  for (const crate of random.some(crates, 0.25)) {
    const { name, version = "", source } = crate;
    if ([...outside, ...inGit].some((other) => other.name === name)) continue;
    // The last fits no requirement, so that patch is unused.
    const versions = isReplacing ? [version] : [version, version.replace(/0$/, "7"), "9.0.0"];
    const fork = forkOf(crate, random.pick(versions), crates, random);
    const [forks, entry] = source === GIT || random.chance(0.6) ? [outside, { path: name }] : [inGit, locate(fork)];
    forks.push(fork);
    const table = source ? addressOf(crate) : "crates-io";
    if (isReplacing) replace[`${addressOf(crate)}#${name}@${version}`] = entry;
    else patch[table] = { ...patch[table], [name]: entry };
  }
  return { outside, inGit, tables: isReplacing ? { replace } : { patch } };
}

/** A workspace that Cargo accepts, with flags to read it by. The same seed gives the same scenario. */
export function generate(seed: number): Scenario {
  const random = dice(seed);
  const crates: CrateSpec[] = [];
  for (let index = random.upTo(6) + 2; index > 0; index--) {
    const earlier = [...crates];
    for (const version of random.chance(0.3) ? ["1.0.0", "2.1.0"] : ["1.0.0"]) {
      const source = random.pick([undefined, undefined, undefined, SECOND, GIT]);
      const crate = { name: `c${index}`, version, source, procMacro: random.chance(0.15) };
      // A registry's crates cannot depend on git.
      fill(
        crate,
        earlier.filter((other) => source === GIT || other.source !== GIT),
        [],
        random,
      );
      crates.push(crate);
    }
  }
  const hasRoot = random.chance(0.5);
  const local: PackageSpec[] = [];
  for (let index = random.upTo(4); index > 0; index--) {
    const name = hasRoot && index === 1 ? "app" : `m${index}`;
    const member = { name, version: "1.0.0", procMacro: random.chance(0.1), package: { publish: random.chance(0.7) } };
    fill(member, [...crates, ...local], local, random);
    local.push(member);
  }
  const members = local.filter(({ name }) => name !== "app");
  const start = random.chance(0.25) ? random.pick(members) : undefined;
  const featureOwner = start ?? local[local.length - 1];
  const { outside, inGit, tables } = forkSome(crates, random);
  // cargo-deny's `exclude` passes over the crates of git and of other registries.
  const excludable = crates.filter(
    ({ name }) => ![...crates, ...inGit].some((other) => other.name === name && other.source),
  );
  return {
    project: {
      root: local.find(({ name }) => name === "app"),
      members,
      outside,
      crates: [...crates, ...inGit],
      tables,
      workspace: { resolver: random.pick(["1", "2", "3"]) },
    },
    options: {
      manifestPath: start && `${start.name}/Cargo.toml`,
      workspace: random.chance(0.3),
      allFeatures: random.chance(0.25),
      noDefaultFeatures: random.chance(0.25),
      features: random.some(Object.keys(featureOwner.features ?? {}), 0.2),
      excludeDev: random.chance(0.3),
      excludeUnpublished: random.chance(0.15),
      exclude: random.some(excludable, 0.1).map(({ name }) => name),
      targets: random.some(TRIPLES, 0.3).map((triple) => ({ triple, features: [] })),
    },
  };
}
