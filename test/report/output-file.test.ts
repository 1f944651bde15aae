import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { FORMATS } from "../../src/report/report.ts";
import { CHECK_EXAMPLE, exampleProject } from "../support/example.ts";
import { deny } from "../support/run.ts";

const project = exampleProject();
const human = await deny(project, CHECK_EXAMPLE);

it.each(FORMATS)("writes %s to the file, and the human report to the terminal", async (format) => {
  const direct = await deny(project, [...CHECK_EXAMPLE, "--format", format]);
  const ran = await deny(project, [...CHECK_EXAMPLE, "--format", format, "--output-file", `${format}/report`]);
  const expected = format === "human" || format === "json" ? direct.stderr + direct.stdout : direct.stdout;
  expect(ran).toEqual(human);
  expect(readFileSync(join(project.directory, format, "report"), "utf8")).toBe(expected);
  expect(readdirSync(join(project.directory, format))).toEqual(["report"]);
});

it.each([
  ["a.HTML", [], /^<!doctype html>/],
  ["a.sarif.json", [], /^{\n {2}"\$schema"/],
  ["a.json", [], /^{"fields"/],
  ["a.txt", [], /^warning/],
  ["b.html", ["--format", "human"], /^warning/],
])("takes the format from the name %s, unless one is given: %j", async (name, args, start) => {
  await deny(project, [...CHECK_EXAMPLE, ...args, "--output-file", name]);
  expect(readFileSync(join(project.directory, name), "utf8")).toMatch(start);
});

it("names a bill of materials' format by its file too", async () => {
  await deny(project, ["--frozen", "sbom", "-o", "bom.spdx.json"]);
  expect(readFileSync(join(project.directory, "bom.spdx.json"), "utf8")).toContain('"spdxVersion"');
});

it("puts no colour into the file", async () => {
  await deny(project, ["--color", "always", ...CHECK_EXAMPLE, "--output-file", "plain.txt"]);
  expect(readFileSync(join(project.directory, "plain.txt"), "utf8")).toBe(human.stderr + human.stdout);
});

it("gives no verdict when the file cannot be written", async () => {
  const { status, stdout, stderr } = await deny(project, [...CHECK_EXAMPLE, "--output-file", "Cargo.toml/report"]);
  expect({ status, stdout }).toEqual({ status: 64, stdout: "" });
  expect(stderr).toContain("cannot write");
});
