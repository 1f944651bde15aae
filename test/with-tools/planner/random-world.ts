// A small random registry and policy, with a model of every lockfile that Cargo would accept and of its errors.
// The model shares no code with the product.

import { satisfies } from "semver";
import type { CrateSpec } from "../../support/project.ts";
import { type Dice, dice } from "../../support/random.ts";
import { daysAgo, release } from "./support.ts";

interface Need {
  name: string;
  requirement: string;
  /** Only the dependent's default feature switches it on. */
  isOptional: boolean;
  wantsDefault: boolean;
}

export interface Release {
  id: string;
  name: string;
  version: string;
  needs: Need[];
  isYanked: boolean;
  isYoung: boolean;
  isCopyleft: boolean;
  needsNewRust: boolean;
}

/** A lockfile is its releases, and for each the ids of those that it uses. The workspace has the id `app`. */
export type Lock = Map<string, string[]>;

const NAMES = ["alder", "birch", "cedar", "dogwood", "elm"];
const VERSIONS = ["1.0.0", "1.0.1", "1.1.0", "1.2.0", "2.0.0", "2.0.1"];
const REQUIREMENTS = ["^1", "^1", "^1", "^1.0.1", "^1.1", "~1.0", "=1.0.0", "=1.1.0", "^2", "^2", ">=1.0.0"];

export function randomWorld(seed: number) {
  const random = dice(seed);
  for (;;) {
    const world = attempt(random);
    if (world) return world;
  }
}

export type World = ReturnType<typeof randomWorld>;

function attempt(random: Dice) {
  const releases: Release[] = [];
  const needOf = (name: string): Need => {
    const fits = (requirement: string) =>
      releases.some((each) => each.name === name && satisfies(each.version, requirement));
    const requirement = random.pick(REQUIREMENTS.filter(fits));
    return { name, requirement, isOptional: random.chance(0.15), wantsDefault: random.chance(0.8) };
  };
  for (const [index, name] of [...NAMES.entries()].reverse()) {
    const below = NAMES.slice(index + 1);
    let needs = random.some(below, 0.45).map(needOf);
    for (const version of [VERSIONS[0], ...random.some(VERSIONS.slice(1), 0.6)]) {
      needs = below.flatMap((other) => {
        const old = needs.find((need) => need.name === other);
        if (!old) return random.chance(0.12) ? needOf(other) : [];
        return random.chance(0.12) ? [] : random.chance(0.4) ? needOf(other) : old;
      });
      const [isYanked, isYoung, isCopyleft, needsNewRust] = [0.1, 0.1, 0.1, 0.1].map(random.chance);
      const flaws = { isYanked, isYoung: isYoung && version !== VERSIONS[0], isCopyleft, needsNewRust };
      releases.push({ id: `${name}@${version}`, name, version, needs, ...flaws });
    }
  }
  const roots = [NAMES[0], ...random.some(NAMES.slice(1), 0.3)].map((name) => ({ ...needOf(name), isOptional: false }));
  const locks = allLocks(releases, roots);
  const age = (lock: Lock) => [...lock.keys()].reduce((sum, id) => sum + VERSIONS.indexOf(id.split("@")[1]), 0);
  const start = [random.pick(locks), random.pick(locks), random.pick(locks)].sort((a, b) =>
    a ? age(a) - age(b) : 0,
  )[0];
  if (!start || start.size < 4 || locks.length < 4) return undefined;
  const locked = releases.filter(({ id }) => start.has(id));
  const advisories = Array.from({ length: random.upTo(3) }, (_, index) => {
    const { name, version } = random.pick(random.chance(0.8) ? locked : releases);
    const patched = random.some(VERSIONS.slice(VERSIONS.indexOf(version) + 1), 0.6).slice(0, 1);
    const unaffected = random.chance(0.3) ? [`<${version}`] : [];
    return {
      id: `RUSTSEC-2020-000${index + 1}`,
      package: name,
      patched: patched.map((each) => `>=${each}`),
      unaffected,
    };
  });
  const rules = {
    banned: random.chance(0.4) ? random.pick(releases).id : undefined,
    deniesDuplicates: random.chance(0.5),
    deniesYanks: random.chance(0.5),
    hasRustVersion: random.chance(0.5),
    isVirtual: random.chance(0.5),
  };
  return { releases, roots, locks, start, advisories, ...rules };
}

/** Tries every release for every need, with one version in each compatible range. */
function allLocks(releases: Release[], roots: Need[]) {
  const locks: Lock[] = [];
  const extend = (open: [string, Need][], lock: Lock, withDefault: string[]) => {
    if (open.length === 0) return void locks.push(lock);
    const [[user, need], ...rest] = open;
    for (const { id, name, version, needs } of releases) {
      if (name !== need.name || !satisfies(version, need.requirement)) continue;
      if ([...lock.keys()].some((other) => other !== id && other.startsWith(`${name}@${version[0]}`))) continue;
      const gainsDefault = need.wantsDefault && !withDefault.includes(id);
      const more = needs.filter(({ isOptional }) => (isOptional ? gainsDefault : !lock.has(id)));
      const next = new Map([[id, []], ...lock, [user, [...(lock.get(user) ?? []), id]]]);
      extend(
        [...rest, ...more.map((each): [string, Need] => [id, each])],
        next,
        gainsDefault ? [...withDefault, id] : withDefault,
      );
    }
  };
  extend(
    roots.map((need) => ["app", need]),
    new Map([["app", []]]),
    [],
  );
  return locks;
}

/** Lists the errors of these releases as `CODE CRATE`, once for each version that has one. */
export function errorsOf(world: World, ids: string[]) {
  const locked = world.releases.filter(({ id }) => ids.includes(id));
  const affects = ({ patched, unaffected }: World["advisories"][number], version: string) =>
    ![...patched, ...unaffected].some((range) => satisfies(version, range));
  return locked
    .flatMap(({ id, name, version, isYanked, isCopyleft }, index) => [
      ...world.advisories
        .filter((each) => each.package === name && affects(each, version))
        .map((each) => `${each.id} ${name}`),
      isYanked && world.deniesYanks && `yanked ${name}`,
      isCopyleft && `rejected ${name}`,
      id === world.banned && `banned ${name}`,
      world.deniesDuplicates && locked[index + 1]?.name === name && `duplicate ${name}`,
    ])
    .filter((error) => error !== false)
    .sort();
}

/** Lists what `after` has more often than `before`. */
export function surplus(after: string[], before: string[]) {
  const left = [...before];
  return after.filter((each) => !left.includes(each) || left.splice(left.indexOf(each), 1).length === 0);
}

/** Tells whether the rules on yanks, age and `rust-version` let a release into the lockfile. */
export function mayEnter(world: World, id: string) {
  const [found] = world.releases.filter((each) => each.id === id);
  if (world.start.has(id)) return true;
  const earlier = world.releases.find((each) => world.start.has(each.id) && each.id.startsWith(id.split(".")[0]));
  return !found.isYanked && !found.isYoung && !(world.hasRustVersion && found.needsNewRust && !earlier?.needsNewRust);
}

export function declarationsOf(needs: Need[]) {
  return Object.fromEntries(
    needs.map(({ name, requirement, isOptional, wantsDefault }) => [
      name,
      { version: requirement, optional: isOptional, "default-features": wantsDefault },
    ]),
  );
}

export function crateOf({ id, needs, isYanked, isYoung, isCopyleft, needsNewRust }: Release): CrateSpec {
  return release(id, declarationsOf(needs), {
    features: { default: needs.filter(({ isOptional }) => isOptional).map(({ name }) => `dep:${name}`) },
    yanked: isYanked,
    pubtime: daysAgo(isYoung ? 1 : 100),
    license: isCopyleft ? "GPL-3.0-only" : "MIT",
    package: needsNewRust ? { "rust-version": "1.90" } : {},
  });
}

export function policyOf({ banned, deniesDuplicates, deniesYanks }: World) {
  return [
    'licenses.allow = ["MIT"]',
    `advisories.yanked = "${deniesYanks ? "deny" : "warn"}"`,
    `bans.multiple-versions = "${deniesDuplicates ? "deny" : "warn"}"`,
    `bans.deny = ${JSON.stringify(banned ? [banned] : [])}\n`,
  ].join("\n");
}
