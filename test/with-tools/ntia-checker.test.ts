import { expect, test } from "vitest";
import { mitOf } from "../support/about.ts";
import { makeProject } from "../support/project.ts";
import { runProgram } from "../support/run.ts";
import { sbom } from "../support/sbom.ts";
import { writeFiles } from "../support/scratch.ts";

const project = makeProject({
  root: { dependencies: { authored: "1", owned: "1" }, build: { nameless: "1" }, package: { publish: false } },
  crates: [
    { name: "authored", package: { authors: ["Ann (QA) <ann@example.org>"] }, files: { LICENSE: mitOf("Ann") } },
    { name: "owned", package: { repository: "https://github.com/acme/owned" }, files: { LICENSE: mitOf("Acme") } },
    { name: "nameless", files: { LICENSE: mitOf("Bob") } },
  ],
  policy: 'sbom.suppliers = [{ crate = "nameless", supplier = "Person: Bob" }]',
});
const STATED = ["--supplier", "Example Ltd", "--author", "Example Ltd", "--copyright", "Copyright 2026 Example Ltd"];

async function judged(profile: string, flags: string[]) {
  writeFiles(project.directory, { "sbom.json": (await sbom(["--format", "spdx", ...flags], project)).stdout });
  const ran = await runProgram("ntia-checker", ["--comply", profile, "--output", "json", "sbom.json"], project);
  return JSON.parse(ran.stdout);
}

test.each([[[]], [["--exclude", "owned"]]])("the NTIA minimum elements are met with %j", async (flags) => {
  expect(await judged("ntia", [...STATED, ...flags])).toMatchObject({ isConformant: true });
});

test("they are not met while a supplier is unknown", async () => {
  expect(await judged("ntia", [])).toMatchObject({
    isConformant: false,
    componentSuppliers: { nonconformantComponents: ["app"] },
  });
});

// The checker reads the life-cycle phase only from SPDX 3, so the profile as a whole cannot pass.
test("each component has what CISA's baseline asks for", async () => {
  const provided = { allProvided: true };
  expect(await judged("fsct3-min", STATED)).toMatchObject({
    componentSuppliers: provided,
    componentConcludedLicenses: provided,
    componentCopyrightTexts: provided,
  });
});
