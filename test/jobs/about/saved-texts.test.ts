import { expect, it } from "vitest";
import { generate, mitOf } from "../../support/about.ts";
import { makeProject } from "../../support/project.ts";

const withLicense = (LICENSE: string | Buffer, files = {}) =>
  makeProject({ root: { files: { LICENSE } }, policy: 'licenses.allow = ["MIT"]', files });

it.each([
  ["\n", "\r\n"],
  ["\r\n", "\n"],
])("a template with %j decides the line ends of a license with %j", async (own, other) => {
  const files = { "t.hbs": `Licenses${own}{{#each licenses}}{{{text}}}{{/each}}` };
  const { stdout } = await generate(withLicense(mitOf("Ann").replaceAll("\n", other), files), ["--frozen", "t.hbs"]);
  expect(stdout.trimEnd()).toBe(`Licenses\n${mitOf("Ann")}`.replaceAll("\n", own).trimEnd());
});

it("a template with both line ends gives LF", async () => {
  const files = { "t.hbs": "a\r\nb\nc" };
  expect((await generate(withLicense(mitOf("Ann"), files), ["--frozen", "t.hbs"])).stdout).toBe("a\nb\nc\n");
});

it.each([
  ["Shift-JIS", Buffer.from(mitOf("\x8e\x52\x93\x63"), "latin1"), true],
  ["UTF-8", Buffer.from(mitOf("山田")), false],
  ["UTF-16", Buffer.from(`\uFEFF${mitOf("山田")}`, "utf16le"), false],
])("a name in %s draws a warning only if it may be garbled", async (_, content, warns) => {
  const { stdout, stderr } = await generate(withLicense(content), ["--frozen", "--format", "text"]);
  expect([stderr.includes("LICENSE of app v1.0.0 is not UTF-8"), stdout.includes("山田")]).toEqual([warns, !warns]);
});
