import { type PackageSpec, versionOf } from "./project-packages.ts";
import type { Dice } from "./random.ts";
import { randomPolicy } from "./random-policy.ts";
import type { RandomCase } from "./random-project.ts";
import { FEATURES, keyOf, LICENSES, requirementOn } from "./random-workspace.ts";

const KINDS = ["dependencies", "build", "dev"] as const;

function add(random: Dice, owner: PackageSpec, key: string, entry: Record<string, unknown>) {
  const kind = random.pick(KINDS);
  if (!owner[kind]?.[key]) owner[kind] = { ...owner[kind], [key]: entry };
}

/** Takes a declaration out of a member. An optional one stays, since a feature names it. */
function take(random: Dice, member: PackageSpec) {
  const declared = KINDS.flatMap((kind) =>
    Object.entries(member[kind] ?? {}).map(([key, entry]) => ({ kind, key, entry: entry as Record<string, unknown> })),
  );
  const taken = random.pick(declared.filter(({ entry }) => !entry.optional));
  if (taken) delete member[taken.kind][taken.key];
  return taken;
}

/** Each does to a case what a pull request might, or nothing if the case gives it no occasion. */
const CHANGES: Record<string, (random: Dice, given: RandomCase) => void> = {
  "a member uses a crate"(random, { workspace: { members, crates } }) {
    const crate = random.pick(crates);
    const entry = { ...requirementOn(crate, crates), features: random.some(FEATURES, 0.3) };
    add(random, random.pick(members), keyOf(crate, crates), entry);
  },
  "a member uses another"(random, { workspace: { members } }) {
    const owner = random.pick(members);
    const target = random.pick(members.slice(members.indexOf(owner) + 1));
    if (target) add(random, owner, target.name, { path: `../${target.name}` });
  },
  "a member joins"(random, { workspace: { members } }) {
    const member = { name: `new${members.length}` };
    const { name } = random.pick(members);
    add(random, member, name, { path: `../${name}`, version: "1" });
    members.unshift(member);
  },
  "a dependency goes"(random, { workspace: { members } }) {
    take(random, random.pick(members));
  },
  "a dependency changes its kind"(random, { workspace: { members } }) {
    const member = random.pick(members);
    const taken = take(random, member);
    if (taken) add(random, member, taken.key, taken.entry);
  },
  "a crate is updated"(random, { workspace: { crates } }) {
    const crate = random.pick(crates);
    const isOnBranch = crate.source?.startsWith("git+") && !/\?(?:rev|tag)=/.test(crate.source);
    if (isOnBranch) crate.source = crate.source.replace(/#.*/, `#${"a".repeat(40)}`);
    else crate.version = versionOf(crate).replace(/\d+$/, (last) => String(Number(last) + 1));
  },
  "a member changes its license"(random, { workspace: { members } }) {
    random.pick(members).license = random.pick([...LICENSES, null]);
  },
  "a key of the policy changes"(random, { workspace, policy }) {
    const other = randomPolicy(random, workspace);
    const section = random.pick(["graph", "advisories", "licenses", "sources"] as const);
    const key = random.pick(Object.keys({ ...policy[section], ...other[section] }));
    if (key in other[section]) policy[section][key] = other[section][key];
    else delete policy[section][key];
  },
  "the bans are rewritten"(random, { workspace, policy }) {
    policy.bans = randomPolicy(random, workspace).bans;
  },
};

/** A copy of a case after one to three changes, and their names. */
export function randomChange(random: Dice, { workspace, policy }: RandomCase) {
  const changed = structuredClone({ workspace, policy });
  const names = Array.from({ length: random.upTo(3) }, () => random.pick(Object.keys(CHANGES)));
  for (const name of names) CHANGES[name](random, changed);
  return { ...changed, names };
}
