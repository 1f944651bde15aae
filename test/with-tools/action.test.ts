import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { exampleProject } from "../support/example.ts";
import { projectAt } from "../support/project.ts";
import { runProgram } from "../support/run.ts";
import { freshCheckout, OUTSIDE_NPM } from "./checkout.ts";

it("builds itself from a bare checkout, also in a production job, and then checks", { timeout: 600_000 }, async () => {
  const checkout = freshCheckout();
  const { inputs, runs } = parse(readFileSync(join(checkout, "action.yml"), "utf8"));
  const [build, check] = runs.steps;
  const defaults = Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, input.default]));
  const env = {
    ...OUTSIDE_NPM,
    NODE_ENV: "production",
    GITHUB_ACTION_PATH: checkout,
    DENY_ACTION_INPUTS: JSON.stringify({ ...defaults, "command-arguments": "--frozen --advisory-db advisory-db" }),
  };

  const built = await runProgram("bash", ["-ec", build.run], projectAt(checkout), { env });
  expect(built.status, built.stderr).toBe(0);
  const checked = await runProgram("bash", ["-ec", check.run], exampleProject(), { env });
  expect(checked).toMatchObject({ status: 15, stdout: expect.stringMatching(/^::error file=/) });
});
