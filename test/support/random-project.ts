import { stringify } from "smol-toml";
import { advisoryProject } from "./advisories.ts";
import type { ProjectSpec } from "./project.ts";
import { versionOf } from "./project-packages.ts";
import { dice } from "./random.ts";
import { LEVELS, type RandomPolicy, randomPolicy } from "./random-policy.ts";
import { type RandomWorkspace, randomWorkspace } from "./random-workspace.ts";
import { DEPLOY, looseStore, RUN, standardStore } from "./vet.ts";

export interface RandomCase {
  workspace: RandomWorkspace;
  policy: RandomPolicy;
}

/** The workspace and policy of a seed, as plain data, and the dice to go on with. */
export function randomCase(seed: number) {
  const random = dice(seed);
  const workspace = randomWorkspace(random);
  return { workspace, policy: randomPolicy(random, workspace), random };
}

/** The same with a store of audits and exemptions, which half of the policies check. */
export function randomVettedCase(seed: number) {
  const { workspace, policy, random } = randomCase(seed);
  const store = { exemptions: {}, audits: {} };
  const published = workspace.crates.filter(({ source }) => !source);
  for (const crate of random.some(published, 0.9)) {
    const table = random.pick(Object.values(store));
    const entry = { version: versionOf(crate), criteria: random.chance(0.85) ? DEPLOY : RUN };
    table[crate.name] = [...(table[crate.name] ?? []), entry];
  }
  const write = random.chance(0.8) ? standardStore : looseStore;
  workspace.files = write({ config: { exemptions: store.exemptions }, audits: { audits: store.audits } });
  if (random.chance(0.5)) policy.vet = { layout: random.pick(LEVELS), "unused-exemptions": random.pick(LEVELS) };
  return { workspace, policy, random };
}

/** What `makeProject` and `projectFiles` take. */
export function specOf({ workspace: { advisories: _, ...spec }, policy }: RandomCase): ProjectSpec {
  return { ...spec, policy: stringify(policy) };
}

/** Writes a case, with its advisories as the default database. Check it offline. */
export function writeCase(given: RandomCase) {
  return advisoryProject(given.workspace.advisories, specOf(given));
}
