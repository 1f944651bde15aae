import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { makeProject, type ProjectSpec } from "../../support/project.ts";
import { type Dice, dice, seeds } from "../../support/random.ts";
import { randomWorkspace } from "../../support/random-workspace.ts";
import { check } from "../../support/run.ts";
import { DEPLOY, RUN, standardStore, verdictOf } from "../../support/vet.ts";

const CONFIG = "supply-chain/config.toml";

/** What people and other tools do to a config.toml. */
const CHANGES: ((text: string) => string)[] = [
  (text) => `${text}\n[policy.app]\ndev_criteria = "${DEPLOY}"\n`,
  (text) => `${text}\n[policy.gone]\n`,
  (text) => `${text}\n[imports.peer]\nurl = "https://peer.example.invalid"\n`,
  (text) => `${text}# A comment.\n`,
  (text) => text.replace('"0.10"', '"0.8"'),
  (text) => text.replaceAll("\n", "\r\n"),
];

function randomSpec(random: Dice): ProjectSpec {
  const { advisories: _, ...workspace } = randomWorkspace(random);
  const [audits, exemptions] = [{}, {}] as Record<string, object[]>[];
  for (const { name, version } of random.some(workspace.crates, 0.93)) {
    const section = random.pick([audits, exemptions]);
    section[name] = [...(section[name] ?? []), { version, criteria: random.chance(0.9) ? DEPLOY : RUN }];
    if (random.chance(0.02)) audits[name] = [...(audits[name] ?? []), { violation: "*", criteria: DEPLOY }];
  }
  const isPatched = random.chance(0.25);
  const policy = isPatched && random.chance(0.5) ? { fork: { "audit-as-crates-io": random.chance(0.3) } } : {};
  const files = standardStore({ config: { exemptions, policy }, audits: { audits } });
  for (const change of random.some(CHANGES, 0.1)) files[CONFIG] = change(files[CONFIG]);
  const graph = {
    "all-features": random.chance(0.3),
    "no-default-features": random.chance(0.3),
    "exclude-dev": random.chance(0.3),
    exact: random.chance(0.2),
    targets: random.some(["x86_64-unknown-linux-gnu"], 0.3),
  };
  const spec = { ...workspace, files, policy: stringify({ graph }) };
  if (!isPatched) return spec;
  const [first] = workspace.members;
  first.dependencies = { ...first.dependencies, fork: "1" };
  return { ...spec, outside: [{ name: "fork" }], tables: { patch: { "crates-io": { fork: { path: "fork" } } } } };
}

test.each(seeds(20))("`check vet` and `vet --locked` agree on the random store %i", async (seed) => {
  const project = makeProject(randomSpec(dice(seed)));
  const locked = await verdictOf(project);
  const unvetted = locked.report.failures?.map(({ name, version, missing_criteria }) => {
    return `${name}:${version} is not vetted as ${missing_criteria.join(" and ")}`;
  });
  // The second run finds its graph in the cache, and so comes to the packages by another way.
  for (const { status, diagnostics, stderr } of [await check(project, ["vet"]), await check(project, ["vet"])]) {
    expect(status, `${stderr}${locked.stdout}`).toBe({ 0: 0, 255: 16 }[locked.status]);
    if (unvetted)
      expect(diagnostics.filter(({ code }) => code === "unvetted").map(({ message }) => message)).toEqual(unvetted);
  }
});
