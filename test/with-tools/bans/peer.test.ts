import fc from "fast-check";
import { stringify } from "smol-toml";
import { afterEach, expect, test } from "vitest";
import type { PackageSpec, ProjectSpec } from "../../support/project.ts";
import { replacementData, temporaryDirectoryWith } from "../../support/replacement-data.ts";
import { cratesOf, deny, type Ran, runProgram, withDiagnostics } from "../../support/run.ts";
import { removeScratch } from "../../support/scratch.ts";
import { prepare } from "../differential/compare.ts";
import { generate } from "../differential/generate.ts";
import { FILES, policies } from "./policies.ts";

// A longer run: DIFFERENTIAL_SEEDS=1-500 npm run test:tools -- bans
const [first, last = first] = (process.env.DIFFERENTIAL_SEEDS ?? "1-25").split("-").map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Adds what the bans look at and the graph does not: files, Rust versions and inherited declarations. */
function furnish(project: ProjectSpec, seed: number): ProjectSpec {
  const rolls = fc.sample(fc.noBias(fc.nat(99)), { seed, numRuns: 500 });
  const chance = (percent: number) => rolls.pop() < percent;
  const shared = { c1: "1", c2: "*", c3: "2", unused: "1" };
  const members = [...project.members, ...(project.root ? [project.root as PackageSpec] : [])];
  for (const owner of [...project.members, ...project.crates]) {
    owner.files = Object.fromEntries(Object.entries(FILES).filter(() => chance(50)));
    if (chance(50)) owner.package = { ...owner.package, "rust-version": chance(50) ? "1.65" : "1.80" };
  }
  for (const table of members.flatMap(({ dependencies, dev, build }) => [dependencies, dev, build])) {
    for (const [key, entry] of Object.entries<Record<string, unknown>>(table ?? {})) {
      const isFromCratesIo = !entry.git && !entry["registry-index"] && !entry.registry;
      const fits = (key === "c1" || key === "c2") && entry.version === "1.0.0" && isFromCratesIo;
      if (fits && chance(60)) table[key] = { workspace: true, optional: entry.optional };
    }
  }
  const hasOneVersion = project.crates.filter(({ name }) => name === "c2").length === 1;
  const dependencies = { ...shared, c2: hasOneVersion ? shared.c2 : "1" };
  return { ...project, workspace: { ...project.workspace, dependencies } };
}

/** Level, code and crates; for an entry of the policy or manifest, the text and line that is pointed at. */
function findingsOf(ran: Ran) {
  return withDiagnostics(ran)
    .diagnostics.map((found) => {
      const { severity, code, labels = [], notes = [] } = found;
      const subject = [...new Set(cratesOf(found))].join(" ") || `${labels[0]?.span} on line ${labels[0]?.line}`;
      const file = notes.find((note) => note.startsWith("path = "))?.replace(/.*\//, "");
      return [severity, code, subject, file].join(" ");
    })
    .sort();
}

afterEach(removeScratch);

test.for(seeds)("the bans of seed %i are cargo-deny's, down to notes and helps", async (seed, { skip }) => {
  const { project: spec, options } = generate(seed);
  const [bans] = fc.sample(policies, { seed, numRuns: 1 });
  const project = await prepare({ project: { ...furnish(spec, seed), policy: stringify({ bans }) }, options });
  const env = temporaryDirectoryWith(replacementData({ c1: [70], c3: [60, 85], c4: [78] }));
  const flags = [options.workspace && "--workspace", options.allFeatures && "--all-features"].filter(Boolean);
  const args = [...flags, "--frozen", "-Ldebug", "--format=json", "check", "bans"];
  const theirs = await runProgram("cargo-deny", args, project, { env });
  skip(theirs.status === 101, "cargo-deny crashes on this workspace");
  const ours = await deny(project, args, { env });
  expect(theirs.stderr).toContain('"summary"');
  expect(findingsOf(ours)).toEqual(findingsOf(theirs));
  expect(ours.status).toBe(theirs.status);
});
