import { expect, it } from "vitest";
import { ROOT } from "../support/example.ts";
import { projectAt } from "../support/project.ts";
import { runProgram } from "../support/run.ts";

it("has workflows and an action in which zizmor finds nothing", async () => {
  const args = ["--offline", "--strict-collection", "--persona=auditor", "action.yml", ".github/workflows"];
  const { status, stdout, stderr } = await runProgram("zizmor", args, projectAt(ROOT));
  expect(status, stdout + stderr).toBe(0);
  for (const name of ["action.yml", "release.yml", "test.yml"]) expect(stderr).toContain(name);
});
