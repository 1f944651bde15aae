import { stringify } from "smol-toml";
import { afterEach, expect, test } from "vitest";
import type { CheckResult } from "../../src/api/types.ts";
import { type Dice, seeds } from "../support/random.ts";
import { LEVELS, type RandomPolicy, randomScope, randomSpec } from "../support/random-policy.ts";
import { randomVettedCase, writeCase } from "../support/random-project.ts";
import { FEATURES, type RandomWorkspace } from "../support/random-workspace.ts";
import { removeScratch, writeFiles } from "../support/scratch.ts";
import { isAboutAnEntry, verdictOf } from "./verdict.ts";

type Table = Record<string, unknown>;

/** For each key its values from lax to strict. `undefined` stands where the default belongs. */
const SCALES: Record<string, unknown[]> = {
  "graph.all-features": [undefined, true],
  "graph.no-default-features": [true, undefined],
  "graph.exclude-dev": [true, undefined],
  "advisories.yanked": ["allow", undefined, ...LEVELS.slice(1)],
  "advisories.unscored": [...LEVELS, undefined],
  "advisories.affected-copies": [undefined, ...LEVELS],
  "advisories.patched": ["allow", undefined, ...LEVELS.slice(1)],
  "advisories.cvss-threshold": ["critical", "medium", "low", undefined],
  "bans.multiple-versions": ["allow", undefined, ...LEVELS.slice(1)],
  "bans.multiple-versions-include-dev": [undefined, true],
  "bans.wildcards": [undefined, ...LEVELS],
  "bans.allow-wildcard-paths": [true, undefined],
  "bans.allow-workspace": [true, undefined],
  "bans.external-default-features": LEVELS,
  "bans.workspace-default-features": LEVELS,
  "licenses.include-dev": [undefined, true],
  "licenses.include-build": [false, undefined],
  "sources.unknown-registry": ["allow", undefined, ...LEVELS.slice(1)],
  "sources.unknown-git": ["allow", undefined, ...LEVELS.slice(1)],
  "sources.moving-git-rev": [undefined, ...LEVELS],
  "sources.required-git-spec": [undefined, "any", "branch", "tag", "rev"],
};

const PERMISSIONS = [
  "advisories.ignore",
  "bans.skip",
  "bans.skip-tree",
  "licenses.allow",
  "licenses.exceptions",
  "sources.allow-git",
  "sources.private",
];

/** Every small step that makes the policy stricter, by name. Each changes the policy in place. */
function tightenings(random: Dice, policy: RandomPolicy, workspace: RandomWorkspace) {
  const steps = new Map<string, () => unknown>();
  const sectionOf = (path: string): [Table, string] => [policy[path.split(".")[0]], path.split(".")[1]];
  const listAt = (path: string) => (sectionOf(path)[0][sectionOf(path)[1]] ?? []) as Table[];
  const set = (table: Table, key: string, value: unknown) => Object.assign(table, { [key]: value });

  for (const [path, scale] of Object.entries(SCALES)) {
    const [section, key] = sectionOf(path);
    const stricter = scale.includes(section[key]) ? scale.slice(scale.indexOf(section[key]) + 1) : ["deny"];
    if (stricter.length > 0) steps.set(`raise ${path}`, () => set(section, key, random.pick(stricter)));
  }
  // An empty `bans.allow` allows everything, so its last entry stays.
  for (const path of [...PERMISSIONS, ...(listAt("bans.allow").length > 1 ? ["bans.allow"] : [])]) {
    const list = listAt(path);
    if (list.length > 0) steps.set(`shorten ${path}`, () => list.splice(random.upTo(list.length) - 1, 1));
  }
  for (const path of ["advisories.ignore", "bans.allow", "licenses.allow", "licenses.exceptions"]) {
    const isUnlimited = (entry: Table) => typeof entry === "object" && !entry.members && !entry.kinds;
    const entry = random.pick(
      listAt(path).filter((each) => isUnlimited(each) && (path !== "advisories.ignore" || each.id)),
    );
    if (entry)
      steps.set(`limit ${path}`, () => Object.assign(entry, { kinds: ["dev"] }, randomScope(random, workspace)));
  }
  for (const limit of ["members", "kinds", "direct", "wrappers"]) {
    const ban = listAt("bans.deny").find((entry) => entry[limit]);
    if (ban) steps.set(`lift a ban's ${limit}`, () => set(ban, limit, undefined));
  }
  for (const key of ["unmaintained", "unsound"]) steps.set(`all ${key}`, () => set(policy.advisories, key, "all"));

  const { name } = random.pick(workspace.crates);
  const spec = randomSpec(random, name, workspace);
  return new Map([
    ...steps,
    // A requirement that no other list has, since one spec may not stand in two.
    ["ban a crate", () => listAt("bans.deny").push({ crate: `${name}:<9`, ...randomScope(random, workspace) })],
    ["ban all others", () => listAt("bans.deny").push({ crate: "*", ...randomScope(random, workspace) })],
    ["ban a feature", () => listAt("bans.features").push({ crate: spec, deny: [random.pick(FEATURES)] })],
    ["ban build scripts", () => set(policy.bans, "build", { "allow-build-scripts": [] })],
    ["demand inheritance", () => set(policy.bans, "workspace-dependencies", {})],
    ["demand audits", () => set(policy, "vet", { layout: "deny", "unused-exemptions": "deny" })],
    ["demand age", () => set(policy.advisories, "release-age", { minimum: "P36500D" })],
    ["check private crates", () => set(policy.licenses, "private", undefined)],
    ["check all targets", () => set(policy.graph, "targets", undefined)],
  ]);
}

/** A rule that denies `default` by name speaks in place of the general ban. */
const SYNONYMS = { "default-feature-enabled": "feature-banned" };

/** A line for each error and each of its crates. */
function errorsOf({ diagnostics }: CheckResult) {
  return diagnostics
    .filter((each) => each.severity === "error" && !isAboutAnEntry(each))
    .flatMap(({ check, code, advisory, crates, message }) => {
      // Audits cover crates outside the graph too, and then only the message names them.
      const subjects = crates.length > 0 && check !== "vet" ? crates.map(({ id }) => id) : [message];
      return subjects.map((subject) => [SYNONYMS[code] ?? code, advisory, subject].join(" "));
    });
}

afterEach(removeScratch);

test.for(seeds(12))("a stricter policy keeps every error (seed %i)", async (seed) => {
  const { random, ...given } = randomVettedCase(seed);
  const project = writeCase(given);
  let before = errorsOf(await verdictOf(project));
  for (let round = 0; round < 6; round++) {
    const [name, tighten] = random.pick([...tightenings(random, given.policy, given.workspace)]);
    tighten();
    writeFiles(project.directory, { "deny.toml": stringify(given.policy) });
    const after = errorsOf(await verdictOf(project));
    expect(
      before.filter((error) => !after.includes(error)),
      name,
    ).toEqual([]);
    before = after;
  }
});
