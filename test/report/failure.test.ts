import { basename } from "node:path";
import { expect, test } from "vitest";
import { makePrivateProject } from "../support/private-registry.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

test.each([
  ['registries.my-corp = { index = 1, token = "s3cret" }', false],
  ['registries.my-corp = { index = 1, credential-provider = "vault s3cret" }', false],
  ['registries.my-corp.index = ["sparse+https://me:s3cret@corp.example/"]', false],
  ['registries.my-corp = "s3cret"', false],
  ["registries.my-corp = s3cret", false],
  ['registries = { my-corp = "s3cret" }', false],
  ['registries = "s3cret"', false],
  ['registry = "s3cret"', false],
  ["registries.my-corp = { index = 1 }", true],
  ['http.proxy = ["me:s3cret@localhost:1"]', false],
  ['http.proxy = "me:s3cret@localhost:1', false],
  ['registries.my-corp.index = ["sparse+https://corp.example/"]', true],
])("whether an error quotes the line %s is %s", async (line, isQuoted) => {
  const w = await makePrivateProject();
  writeFiles(w.project.directory, { ".cargo/config.toml": `# ours\n${line}\n` });
  const { status, stderr } = await deny(w.project, ["--locked", "check", "licenses"]);
  expect([status, stderr.includes(line), stderr.includes("s3cret")], stderr).toEqual([64, isQuoted, false]);
  expect(stderr).toMatch(/line 2|config\.toml:2/);
});

test.each([
  ["work/app/.cargo/config.toml", '"s3cret"'],
  ["cargo/config.toml", "s3cret"],
  ["cargo/credentials.toml", '"s3cret"'],
])("a token that lacks its key is not quoted from %s", async (path, token) => {
  const w = await makePrivateProject();
  writeFiles(w.top, { [path]: `[registries]\r\nmy-corp = ${token}\r\n` });
  const { status, stderr } = await deny(w.project, ["--locked", "check", "licenses"]);
  expect([status, stderr.includes(basename(path)), stderr.includes("s3cret")], stderr).toEqual([64, true, false]);
});

test("deny vet does not quote such a line either", async () => {
  const w = await makePrivateProject();
  writeFiles(w.project.directory, { ".cargo/config.toml": 'registries.my-corp = { index = 1, token = "s3cret" }\n' });
  const { status, stderr } = await deny(w.project, ["vet", "--locked"]);
  expect([status, stderr.includes("s3cret")], stderr).toEqual([255, false]);
  expect(stderr).toContain("line 1 of");
});
