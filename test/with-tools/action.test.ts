import { appendFileSync, cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { exampleProject, ROOT } from "../support/example.ts";
import { runProgram } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";
import { freshCheckout, OUTSIDE_NPM } from "./checkout.ts";

const action = parse(readFileSync(join(ROOT, "action.yml"), "utf8"));
const defaults = Object.fromEntries(Object.entries(action.inputs).map(([name, input]) => [name, input.default]));

/** Plays a runner. A folder stands in for the cache of the repository. */
async function runJob(checkout: string, cache: string, given = {}) {
  const inputs = { ...defaults, "command-arguments": "--frozen --advisory-db advisory-db", ...given };
  const steps = Object.fromEntries(action.runs.steps.map(({ id }) => [id, { outcome: "skipped", outputs: {} }]));
  const evaluate = (expression: string) =>
    runInNewContext(expression.replace(/\.([\w-]+)/g, '["$1"]'), { inputs, steps, toJSON: JSON.stringify });
  const expand = (values = {}) =>
    Object.fromEntries(Object.entries(values).map(([name, text]) => [name, evaluate(text.slice(3, -2))]));
  const project = exampleProject();
  const names: string[] = [];
  let last: unknown;
  for (const step of action.runs.steps) {
    if (step.if && !evaluate(step.if)) continue;
    names.push(step.name);
    let outputs = {};
    if (step.uses) outputs = useCache(step.uses, expand(step.with), cache);
    else {
      const file = join(scratch({ output: "" }), "output");
      const job = { NODE_ENV: "production", GITHUB_ACTION_PATH: checkout, GITHUB_OUTPUT: file };
      last = await runProgram("bash", ["-ec", step.run], project, {
        env: { ...OUTSIDE_NPM, ...job, ...expand(step.env) },
      });
      outputs = Object.fromEntries(
        readFileSync(file, "utf8")
          .split("\n")
          .map((line) => line.split("=")),
      );
    }
    steps[step.id] = { outcome: "success", outputs };
  }
  expect(last).toMatchObject({ status: 15, stdout: expect.stringMatching(/^::error file=/) });
  return names.map((name) => name.split(" ")[0]).join(" ");
}

function useCache(uses: string, { path, key }, cache: string) {
  const entry = join(cache, key);
  const isHit = existsSync(entry);
  if (uses.startsWith("actions/cache/save@")) cpSync(path, entry, { recursive: true });
  else if (isHit) cpSync(entry, path, { recursive: true });
  return { "cache-hit": isHit ? "true" : "" };
}

it("builds itself once for all jobs, and again when its source changes", { timeout: 600_000 }, async () => {
  const cache = scratch();
  const first = freshCheckout();
  expect(await runJob(first, cache)).toBe("Identify Restore Build Save Run");
  expect(await runJob(first, cache)).toBe("Identify Run");

  const second = freshCheckout();
  expect(await runJob(second, cache)).toBe("Identify Restore Run");
  expect(existsSync(join(second, "node_modules"))).toBe(false);

  rmSync(join(first, "dist"), { recursive: true });
  expect(await runJob(first, cache, { "cache-build": "false" })).toBe("Identify Build Run");

  rmSync(join(first, "dist"), { recursive: true });
  appendFileSync(join(first, "src/cli/main.ts"), "\n");
  expect(await runJob(first, cache)).toBe("Identify Restore Build Save Run");
});
