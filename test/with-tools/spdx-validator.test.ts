import { expect, test } from "vitest";
import { runProgram } from "../support/run.ts";
import { sbom, variedProject, WITH_VEX } from "../support/sbom.ts";
import { writeFiles } from "../support/scratch.ts";

test("SPDX's own validator accepts the document, and refuses a damaged one", async () => {
  const project = variedProject();
  const { document } = await sbom(
    ["--format", "spdx", "--author", "Ann (QA)", "--exclude", "tester", ...WITH_VEX],
    project,
  );
  const validate = (content: object) => {
    writeFiles(project.directory, { "sbom.spdx.json": JSON.stringify(content) });
    return runProgram("pyspdxtools", ["--infile", "sbom.spdx.json"], project);
  };
  expect(await validate(document)).toMatchObject({ status: 0, stderr: "" });
  expect((await validate({ ...document, hasExtractedLicensingInfos: [] })).status).not.toBe(0);
});
