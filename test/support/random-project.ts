import { stringify } from "smol-toml";
import { advisoryProject } from "./advisories.ts";
import type { ProjectSpec } from "./project.ts";
import { dice } from "./random.ts";
import { type RandomPolicy, randomPolicy } from "./random-policy.ts";
import { type RandomWorkspace, randomWorkspace } from "./random-workspace.ts";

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

/** What `makeProject` and `projectFiles` take. */
export function specOf({ workspace: { advisories: _, ...spec }, policy }: RandomCase): ProjectSpec {
  return { ...spec, policy: stringify(policy) };
}

/** Writes a case, with its advisories as the default database. Check it offline. */
export function writeCase(given: RandomCase) {
  return advisoryProject(given.workspace.advisories, specOf(given));
}
