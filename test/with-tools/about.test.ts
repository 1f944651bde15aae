import { homedir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { STARTER_TEMPLATE } from "../../src/jobs/about/init.ts";
import { RICH_PROJECT } from "../jobs/about/rich-project.ts";
import { inMetadata, TEMPLATE_CASES, templateFiles } from "../report/about/template-cases.ts";
import { generate } from "../support/about.ts";
import { makeProject } from "../support/project.ts";
import { runProgram } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

const project = makeProject(RICH_PROJECT);
const peer = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin", "cargo-about");

async function throughBoth(...args: string[]) {
  const theirs = await runProgram(peer, ["generate", "--frozen", "--workspace", ...args], project);
  expect(theirs.status, theirs.stderr).toBe(0);
  const ours = await generate(project, ["--frozen", "--workspace", ...args]);
  return [ours.stdout, theirs.stdout];
}

it("renders a page as cargo-about does", async () => {
  const [ours, theirs] = await throughBoth(join(scratch({ "about.hbs": STARTER_TEMPLATE }), "about.hbs"));
  // cargo-about leaves the line ends of a license file as they are.
  expect(ours).toBe(theirs.replaceAll("\r\n", "\n"));
  expect(ours).toContain("2020 Mac");
});

it("gives templates the same data", async () => {
  const [ours, theirs] = await throughBoth(join(scratch({ "all.hbs": "{{json this}}" }), "all.hbs"));
  // Cargo unpacks an archive; we read it where it is.
  const withoutFolders = (json: string) => json.replace(/"[^"]*\/(\w+-1\.0\.0)(?:\.crate)?\//g, '"$1/');
  expect(withoutFolders(ours)).toBe(withoutFolders(theirs));
});

it.each(Object.entries(TEMPLATE_CASES))("renders %s as cargo-about does", async (_, { templates, expected }) => {
  const directory = scratch(templateFiles({ ...templates, main: inMetadata(templates.main) }));
  expect(await throughBoth("--name", "main", directory)).toEqual([`${expected}\n`, `${expected}\n`]);
});
