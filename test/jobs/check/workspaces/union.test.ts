import { join } from "node:path";
import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { check, DenyError } from "../../../../src/api/index.ts";
import { seeds } from "../../../support/random.ts";
import { randomCase, specOf } from "../../../support/random-project.ts";
import { severalWorkspaces } from "../../../support/several-workspaces.ts";

const UNUSED =
  /^(?:unmatched-(?!wrapper)|unused-wrapper|unnecessary-skip|unknown-advisory)|-not-(?:detected|encountered)$/;
const BITS = { advisories: 1, bans: 2, licenses: 4, sources: 8 };

const isUnused = ({ code = "" }) => UNUSED.test(code);
const told = ({ code, severity, message, crates }) =>
  JSON.stringify([code, severity, message, crates.map(({ id }) => id)]);
const entryOf = ({ labels: [label] }) => `${label?.file}:${label?.line}:${label?.column}`;
const bitsOf = (found) => found.reduce((code, each) => (each.severity === "error" ? code | BITS[each.check] : code), 0);

test.each(seeds(12))("a run over all workspaces is the union of the single runs, seed %i", async (seed) => {
  const [first, other] = [randomCase(seed), randomCase(seed + 100_000)];
  const { random } = first;
  const bare = (given) => ({ ...specOf(given), policy: undefined });
  const specs = {
    one: bare(first),
    "tools/two": { ...bare(first), members: first.workspace.members.slice(-1) },
    zed: random.chance(0.5) ? specOf(other) : bare(other),
  };
  const broken = random.chance(0.25) ? { [`${random.pick(Object.keys(specs))}/Cargo.lock`]: "[[" } : {};
  const files = { "deny.toml": stringify(first.policy), ...broken };
  const { directory, env } = severalWorkspaces(specs, files, first.workspace.advisories);
  const run = (cwd: string, allWorkspaces: boolean) =>
    check({ cwd: join(directory, cwd), env, offline: true, locked: true, allWorkspaces }).catch((error) => {
      if (!(error instanceof DenyError)) throw error;
      return { diagnostics: [], exitCode: 64 };
    });

  const all = await run(".", true);
  const findings = all.diagnostics.filter((each) => each.check);
  let expected = bitsOf(findings.filter(isUnused));
  const singles = {};
  for (const name of Object.keys(specs)) {
    const { diagnostics, exitCode } = await run(name, false);
    singles[name] = diagnostics;
    const own = diagnostics.filter((each) => each.check && !isUnused(each));
    const named = findings.filter((each) => each.workspaces.includes(name) && !isUnused(each));
    expect(named.map(told).sort()).toEqual(own.map(told).sort());
    expected |= (exitCode & 64) | bitsOf(own);
  }
  expect(all.exitCode).toBe(expected & 64 ? 64 : expected);

  // A license is needed or not, whatever else is in the graph, so its entry is unused exactly if all agree.
  const unusedIn = (found) => found.filter(({ code }) => code === "license-not-encountered").map(entryOf);
  const governed = Object.keys(specs).filter((name) => specs[name].policy === undefined);
  const agreed = unusedIn(singles.one).filter((entry) =>
    governed.every((name) => unusedIn(singles[name]).includes(entry)),
  );
  expect(unusedIn(findings.filter(({ workspaces }) => workspaces.includes("one")))).toEqual(agreed);
});
