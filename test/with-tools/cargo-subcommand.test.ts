import { symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { makeProject } from "../support/project.ts";
import { DENY, runProgram } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

const links = scratch();
for (const tool of ["deny", "audit", "about", "vet"]) symlinkSync(DENY, join(links, `cargo-${tool}`));

const project = makeProject({ policy: 'bans.deny = ["app"]' });
const cargo = (...args: string[]) =>
  runProgram("cargo", args, project, { env: { PATH: links + delimiter + process.env.PATH } });

it("runs as `cargo deny check`", async () => {
  const { status, stdout, stderr } = await cargo("deny", "--frozen", "check", "bans");
  expect([status, stdout]).toEqual([2, "bans FAILED\n"]);
  expect(stderr).toContain("app@1.0.0 is banned");
});

it.each(["audit", "about", "vet"])("runs as `cargo %s`", async (tool) => {
  expect(await cargo(tool, "--help")).toMatchObject({ status: 0, stdout: expect.stringContaining(`deny ${tool}`) });
});
