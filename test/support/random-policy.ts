import { CRATES_IO, versionOf } from "./project-packages.ts";
import type { Dice } from "./random.ts";
import { FEATURES, GIT_URLS, LICENSES, type RandomWorkspace, SECOND_REGISTRY } from "./random-workspace.ts";

type Section = Record<string, unknown>;

/** A valid `deny.toml` as plain data, with the keys as they are written. */
export type RandomPolicy = Record<"graph" | "advisories" | "bans" | "licenses" | "sources", Section> & {
  vet?: Section;
};

export const LEVELS = ["allow", "warn", "deny"];
const DEPENDENTS = ["none", "workspace", "transitive", "all"];

/** A policy over the four checks that names the crates, members and advisories of a workspace. */
export function randomPolicy(random: Dice, workspace: RandomWorkspace): RandomPolicy {
  return {
    graph: sometimes(random, 0.15, {
      "all-features": true,
      "no-default-features": true,
      "exclude-dev": true,
      targets: [random.pick(["x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc"])],
    }),
    advisories: advisoriesSection(random, workspace),
    bans: bansSection(random, workspace),
    licenses: licensesSection(random, workspace),
    sources: sourcesSection(random, workspace),
  };
}

/** A package spec for a name, which need not match the version that is locked. */
export function randomSpec(random: Dice, name: string, { crates }: RandomWorkspace) {
  const exact = crates.filter((crate) => crate.name === name).map((crate) => `@${versionOf(crate)}`);
  return name + (random.chance(0.5) ? "" : random.pick([...exact, ":*", ":<2", ":>=1", ":>=2, <4"]));
}

/** `members`, `kinds`, both or, mostly, neither. */
export function randomScope(random: Dice, { members }: RandomWorkspace) {
  return sometimes(random, 0.25, {
    members: [random.pick([...members.map(({ name }) => name), "*o*"])],
    kinds: [...new Set([random.pick(["normal", "build", "dev"]), ...random.some(["normal", "dev"], 0.3)])],
  });
}

const sometimes = (random: Dice, probability: number, keys: Section): Section =>
  Object.fromEntries(random.some(Object.entries(keys), probability));

const levels = (random: Dice, ...keys: string[]) => Object.fromEntries(keys.map((key) => [key, random.pick(LEVELS)]));

const namesOf = ({ crates }: RandomWorkspace) => [...new Set(crates.map(({ name }) => name))];

function advisoriesSection(random: Dice, workspace: RandomWorkspace) {
  const ignored = random.some(workspace.advisories, 0.4).map(({ id }) => ({
    id,
    ...randomScope(random, workspace),
    ...sometimes(random, 0.15, { expiry: random.pick(["2021-01-01", "2999-01-01"]) }),
  }));
  const yanked = workspace.crates.filter((crate) => crate.yanked);
  const ignoredYanks = random.some(yanked, 0.3).map((crate) => ({ crate: `${crate.name}@${versionOf(crate)}` }));
  return {
    ...sometimes(random, 0.35, {
      ...levels(random, "yanked", "unscored", "affected-copies", "patched", "unused-ignored-advisory"),
      unmaintained: random.pick(DEPENDENTS),
      unsound: random.pick(DEPENDENTS),
      "cvss-threshold": random.pick(["low", "medium", "critical"]),
    }),
    ...sometimes(random, 0.1, { "release-age": { minimum: random.pick(["P7D", "P36500D"]) } }),
    ignore: [...ignored, ...ignoredYanks],
  };
}

function bansSection(random: Dice, workspace: RandomWorkspace) {
  const names = namesOf(workspace);
  const everyone = [...workspace.members.map(({ name }) => name), ...names];
  const entry = (name: string) => ({ crate: randomSpec(random, name, workspace) });
  // One spec in two of `deny`, `allow` and `skip` is an error, so each name goes into one list at most.
  const banned = random.some(names, 0.15);
  const skipped = random.some(names, 0.15).filter((name) => !banned.includes(name));
  const allowed = random.chance(0.15) ? everyone.filter((name) => ![...banned, ...skipped].includes(name)) : [];
  const limits = () =>
    random.pick([
      {},
      {},
      { direct: true },
      { wrappers: random.some(everyone, 0.5) },
      { "deny-multiple-versions": true },
    ]);
  return {
    ...sometimes(random, 0.3, {
      ...levels(random, "multiple-versions", "wildcards"),
      "multiple-versions-include-dev": true,
      "allow-wildcard-paths": true,
      "allow-workspace": true,
    }),
    ...sometimes(random, 0.12, {
      ...levels(random, "external-default-features", "workspace-default-features"),
      "workspace-dependencies": levels(random, "duplicates", "unused"),
      build: { "allow-build-scripts": random.some(names, 0.5) },
    }),
    deny: banned.map((name) => ({ ...entry(name), ...randomScope(random, workspace), ...limits() })),
    allow: allowed.map((name) => ({ crate: name, ...(random.chance(0.3) && randomScope(random, workspace)) })),
    skip: skipped.map(entry),
    "skip-tree": random.some(names, 0.07).map((name) => ({ ...entry(name), ...sometimes(random, 0.5, { depth: 1 }) })),
    features: random
      .some(names, 0.1)
      .map((name) => ({ ...entry(name), [random.pick(["allow", "deny"])]: [random.pick(FEATURES)] })),
  };
}

function licensesSection(random: Dice, workspace: RandomWorkspace) {
  const allow = LICENSES.filter((license) => random.chance(license === "MIT" ? 0.95 : 0.75)).map((license) =>
    license !== "MIT" && random.chance(0.3) ? { license, ...randomScope(random, workspace) } : license,
  );
  const exceptions = random.some(namesOf(workspace), 0.15).map((name) => ({
    crate: randomSpec(random, name, workspace),
    allow: [...new Set([random.pick(LICENSES), ...random.some(LICENSES, 0.4)])],
    ...randomScope(random, workspace),
  }));
  const unlicensed = workspace.crates.filter(({ license }) => license === null);
  return {
    ...sometimes(random, 0.2, {
      ...levels(random, "unused-allowed-license", "unused-license-exception"),
      "include-dev": true,
      "include-build": false,
      private: { ignore: true },
    }),
    allow,
    exceptions,
    clarify: random
      .some(unlicensed, 0.5)
      .map((crate) => ({ crate: `${crate.name}@${versionOf(crate)}`, expression: "MIT", "license-files": [] })),
  };
}

function sourcesSection(random: Dice, { crates }: RandomWorkspace) {
  const repositories = crates.flatMap(({ source }) => /^git\+([^?#]+)/.exec(source ?? "")?.[1] ?? []);
  return {
    ...sometimes(random, 0.6, levels(random, "unknown-registry", "unknown-git")),
    ...sometimes(random, 0.2, {
      ...levels(random, "unused-allowed-source", "moving-git-rev"),
      "required-git-spec": random.pick(["any", "branch", "tag", "rev"]),
      "allow-registry": [CRATES_IO.replace("registry+", ""), SECOND_REGISTRY],
      private: [new URL(".", random.pick(GIT_URLS)).href],
    }),
    "allow-git": random.some(repositories, 0.5),
  };
}
