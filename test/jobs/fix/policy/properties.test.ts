import { expect, it } from "vitest";
import { formatPair, formatValue } from "../../../../src/base/toml/format.ts";
import { parseToml } from "../../../../src/base/toml/parse.ts";
import type { Report } from "../../../../src/report/report.ts";
import { advisoryProject } from "../../../support/advisories.ts";
import { policyOf } from "../../../support/policy-edits.ts";
import { projectFiles } from "../../../support/project.ts";
import { type Dice, seeds } from "../../../support/random.ts";
import type { RandomPolicy } from "../../../support/random-policy.ts";
import { randomCase, specOf } from "../../../support/random-project.ts";
import { randomWorkspace } from "../../../support/random-workspace.ts";

/** A key, a header or an item of a list, with its comments. */
interface Block {
  readonly section: string;
  readonly key?: string;
  readonly item?: unknown;
  readonly text: string;
}

/** Writes each item on a line of its own, among comments that are all different. */
function blocksOf(policy: RandomPolicy, random: Dice): Block[] {
  const end = random.pick(["\n", "\r\n"]);
  let count = 0;
  const comment = (before: string, after: string) => (random.chance(0.5) ? `${before}# note ${count++}${after}` : "");
  const line = (indent: string, text: string) => `${comment(indent, end)}${indent}${text}${comment("  ", "")}${end}`;
  return Object.entries(policy).flatMap(([section, table]) => [
    { section, text: `${end}${line("", `[${section}]`)}` },
    ...Object.entries(table).flatMap(([key, value]) =>
      Array.isArray(value)
        ? [
            { section, key, text: line("", `${key} = [`) },
            ...value.map((item) => ({ section, key, item, text: line("\t", `${formatValue(item)},`) })),
            { section, key, text: `]${end}` },
          ]
        : { section, key, text: line("", formatPair(key, value)) },
    ),
  ]);
}

const textOf = (blocks: readonly Block[]) => blocks.map(({ text }) => text).join("");

const verdictOf = ({ diagnostics }: Report) =>
  diagnostics
    .filter(({ severity, subjects, unusedEntry }) => /error|warning/.test(severity) && subjects && !unusedEntry)
    .map(({ severity, code, message }) => `${severity} ${code} ${message}`);

/** Two random workspaces lie under one policy, which was written for the first. */
function repositoryOf(seed: number) {
  const { workspace, policy, random } = randomCase(seed);
  const { advisories: _, ...second } = randomWorkspace(random);
  const files = Object.entries(projectFiles(second)).map(([path, text]) => [`second/${path}`, text]);
  const spec = specOf({ workspace, policy });
  const project = advisoryProject(workspace.advisories, {
    ...spec,
    files: { ...spec.files, ...Object.fromEntries(files) },
  });
  const runs = [{}, { workspace: true, allFeatures: true }, { manifestPath: `${project.directory}/second/Cargo.toml` }];
  const verdicts = async (text: string) => {
    const all = [];
    for (const request of runs) all.push(verdictOf(await policyOf(project, request).check(text)));
    return all;
  };
  return { policy, random, verdicts, ...policyOf(project) };
}

it.each(seeds(8))("pruning keeps every verdict and every other byte, and ends: seed %i", async (seed) => {
  const { policy, random, verdicts, prune } = repositoryOf(seed);
  policy.bans.skip = [...Object(policy.bans.skip), "long-gone"];
  const blocks = blocksOf(policy, random);
  let text = textOf(blocks);
  for (let before = ""; before !== text; text = (await prune(text)).text) before = text;

  expect(text).not.toContain("long-gone");
  expect(await verdicts(text)).toEqual(await verdicts(textOf(blocks)));
  expect((await prune(text)).changed).toEqual([]);
  // Wrappers and the like are pruned inside their entry's line.
  const bare = (written: string) => written.replace(/wrappers = \[.*?\]|allow-build-scripts = \[.*?\]/g, "");
  let rest = bare(text);
  for (const block of blocks) {
    if (rest.startsWith(bare(block.text))) rest = rest.slice(bare(block.text).length);
    else expect(block.item, `${block.text} is changed in ${text}`).toBeDefined();
  }
  expect(rest).toBe("");
});

it.each(seeds(8))("migration keeps every verdict and every other byte, and ends: seed %i", async (seed) => {
  const { policy, random, verdicts, migrate } = repositoryOf(seed);
  const modern = { ...policy.advisories, unmaintained: random.pick(["all", "none"]), "cvss-threshold": "medium" };
  const { "cvss-threshold": _, ...advisories } = modern;
  const skip = (spec: string) => [...Object(policy.bans.skip), spec];
  const older = {
    ...policy,
    advisories: {
      vulnerability: "deny",
      ...advisories,
      unmaintained: modern.unmaintained === "all" ? "deny" : "allow",
      "severity-threshold": "Medium",
    },
    bans: { ...policy.bans, skip: skip("ranged@<=1.2") },
    licenses: { copyleft: "deny", ...policy.licenses, deny: ["AGPL-3.0"], unlicensed: "deny" },
  };
  const newer = { ...policy, advisories: modern, bans: { ...policy.bans, skip: skip("ranged:<=1.2") } };
  const blocks = blocksOf(older, random);
  const { text, kept } = await migrate(textOf(blocks));

  const isRemoved = ({ section, key }: Block) =>
    /^(?:advisories.vulnerability|licenses.(?:copyleft|deny|unlicensed))$/.test(`${section}.${key}`);
  const expected = textOf(blocks.filter((block) => !isRemoved(block)))
    .replace('severity-threshold = "Medium"', 'cvss-threshold = "medium"')
    .replace(/unmaintained = "\w+"/, formatPair("unmaintained", modern.unmaintained))
    .replace("ranged@", "ranged:");
  expect([text, kept]).toEqual([expected, []]);
  expect(parseToml({ path: "", text })).toEqual(newer);
  expect(await verdicts(text)).toEqual(await verdicts(textOf(blocksOf(newer, random))));
  expect(await migrate(text)).toEqual({ text, changed: [], kept: [] });
});
