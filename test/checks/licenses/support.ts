import { type CrateSpec, makeProject } from "../../support/project.ts";
import { check } from "../../support/run.ts";

/** An MIT-licensed app that depends on each of the crates. `policy` is the body of `[licenses]`. */
export function appWith(crates: CrateSpec[], policy = 'allow = ["MIT"]') {
  const dependencies = Object.fromEntries(crates.map(({ name }) => [name, "1"]));
  return makeProject({ root: { dependencies }, crates, policy: `[licenses]\n${policy}\n` });
}

export const checkLicenses = (crates: CrateSpec[], policy?: string) => check(appWith(crates, policy), ["licenses"]);
