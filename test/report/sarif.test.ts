import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { sarifLog } from "../../src/report/sarif/log.ts";
import { CHECK_EXAMPLE, exampleProject } from "../support/example.ts";
import { makeProject, projectAt, projectFiles } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { CHECK_HOSTILE, hostileProject } from "./hostile.ts";

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

async function sarif(project, args, options?) {
  const ran = await deny(project, ["--format", "sarif", ...args], options);
  const document = JSON.parse(ran.stdout);
  validate(document);
  expect(validate.errors).toBeNull();
  return { ...ran, ...document.runs[0] };
}

it("gives a valid result and a described rule for each finding", async () => {
  const { status, results, tool } = await sarif(exampleProject(), CHECK_EXAMPLE);
  const ids = ["a:vulnerability", "b:banned", "b:duplicate", "l:rejected", "s:source-not-allowed"];
  expect(status).toBe(15);
  expect(results.map(({ ruleId }) => ruleId).sort()).toEqual(ids);
  expect(tool.driver.rules.map(({ id }) => id)).toEqual(ids);
  for (const rule of tool.driver.rules) expect(rule.shortDescription.text).toMatch(/\w+ \w+/);
  expect(results[0].message.text).toMatch(/^DEMO-2026-0001 in demo-zip v0.8.1: Archive entries/);
  expect(results[0].partialFingerprints).toEqual({
    "cargo-deny/advisory-id": "DEMO-2026-0001",
    "cargo-deny/id": "a:vulnerability",
    "cargo-deny/krate": "demo-zip@0.8.1",
    primaryLocationLineHash: expect.stringMatching(/^[0-9a-f]{64}$/),
  });
});

it("gives every rule a help text, and a description that code scanning accepts", () => {
  const rule = {
    id: "a",
    summary: "s",
    description: "x".repeat(2000),
    level: "error",
    help: undefined,
    properties: {},
  };
  const [{ help, fullDescription }] = sarifLog({ toolName: "cargo-audit", rules: [rule], results: [] }).runs[0].tool
    .driver.rules;
  expect([help.text, fullDescription.text]).toEqual([rule.description, `${"x".repeat(1023)}…`]);
});

it("points at the real line and bytes", async () => {
  const project = exampleProject();
  const policy = readFileSync(join(project.directory, "deny.toml"), "utf8");
  writeFiles(project.directory, { "deny.toml": `# naïve 🦀\n${policy}` });
  const { results } = await sarif(project, CHECK_EXAMPLE);
  for (const { physicalLocation } of results.flatMap(({ locations }) => locations)) {
    const { startLine, startColumn, byteOffset, byteLength, snippet } = physicalLocation.region;
    const bytes = readFileSync(join(project.directory, physicalLocation.artifactLocation.uri));
    expect(bytes.subarray(byteOffset, byteOffset + byteLength).toString()).toBe(snippet.text);
    expect(
      bytes
        .toString()
        .split("\n")
        .slice(startLine - 1)
        .join("\n")
        .slice(startColumn - 1)
        .startsWith(snippet.text),
    ).toBe(true);
  }
});

it("names files from the top of the repository, and nothing of this machine", async () => {
  const top = scratch({ ".git/HEAD": "" });
  writeFiles(join(top, "my app"), projectFiles({ policy: '[bans]\ndeny = ["app"]' }));
  const { results, stdout } = await sarif(projectAt(top), ["--frozen", "check", "bans"], { cwd: "my app" });
  expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toBe("my%20app/deny.toml");
  expect(results[0].partialFingerprints["cargo-deny/krate"]).toBe("path+my app#app@1.0.0");
  expect(stdout).not.toContain("deny-test-");
});

it("keeps the error that follows a note about the same crate", async () => {
  const project = exampleProject();
  writeFiles(project.directory, {
    "deny.toml": '[advisories]\nignore = [{ id = "DEMO-2026-0001", expiry = "2020-01-01" }]',
  });
  const { status, results } = await sarif(project, [...CHECK_EXAMPLE, "advisories", "-L", "off"]);
  expect(status).toBe(1);
  expect(results).toContainEqual(expect.objectContaining({ ruleId: "a:vulnerability", level: "error" }));
});

it("is valid with no finding, and shows warnings about the policy beside the document", async () => {
  const { results, stderr } = await sarif(makeProject({ policy: "all-features = true" }), [
    "--frozen",
    "check",
    "bans",
  ]);
  expect(results).toEqual([]);
  expect(stderr).toContain("warning[deprecated]");
});

it("is valid with hostile text", async () => {
  expect((await sarif(hostileProject(), CHECK_HOSTILE)).results.length).toBeGreaterThan(2);
});
