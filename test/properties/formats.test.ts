import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import type { CheckResult } from "../../src/api/types.ts";
import { dispatch } from "../../src/cli/dispatch.ts";
import { environmentFor } from "../support/environment.ts";
import type { TestProject } from "../support/project.ts";
import { seeds } from "../support/random.ts";
import { randomVettedCase, writeCase } from "../support/random-project.ts";
import { deny, type Ran, withDiagnostics } from "../support/run.ts";
import { removeScratch } from "../support/scratch.ts";
import { verdictOf } from "./verdict.ts";

const LOG_LEVELS = ["off", "error", "warn", "info", "debug", "trace"];
const PRESENTATION = [["--show-stats"], ["--all-paths"], ["--hide-inclusion-graph"], ["--color", "never"]];

const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);

/** How each format tells the codes of its errors. */
const ERRORS_IN: Record<string, (report: string) => string[]> = {
  human: (report) => matches(report, /^error\[([\w-]+)\]/gm),
  json: (stderr) =>
    withDiagnostics({ status: 0, stdout: "", stderr }).diagnostics.flatMap((each) =>
      each.severity === "error" ? [each.code] : [],
    ),
  sarif: (report) =>
    JSON.parse(report).runs[0].results.flatMap(({ level, ruleId }) =>
      level === "error" ? [ruleId.split(":")[1]] : [],
    ),
  github: (report) => matches(report, /^::error .*?title=deny%3A ([\w-]+)::/gm),
  gitlab: (report) =>
    JSON.parse(report).flatMap(({ severity, check_name }) => (severity === "minor" ? [] : [check_name.slice(5)])),
  html: (report) => matches(report, /data-severity="error"[^>]*data-code="([\w-]+)"/g),
};

/** Runs the command line in this process, which is many times faster than starting it. */
async function inProcess(project: TestProject, args: string[]): Promise<Ran> {
  const output = { stdout: "", stderr: "" };
  const stream = (name: keyof typeof output) => ({
    isTerminal: false,
    columns: undefined,
    write(text: string) {
      output[name] += text;
    },
  });
  const status = await dispatch(args, {
    stdout: stream("stdout"),
    stderr: stream("stderr"),
    stdinIsTerminal: false,
    readStdin: async () => Buffer.alloc(0),
    onInterrupt() {},
    environment: (log) => ({ ...environmentFor(project), log }),
  });
  return { status, ...output };
}

const errorsOf = ({ diagnostics }: CheckResult) =>
  diagnostics.flatMap(({ severity, code }) => (severity === "error" ? [code] : [])).sort();

afterEach(removeScratch);

test.for(seeds(12))("every format and log level gives the library's verdict (seed %i)", async (seed) => {
  const { random, ...given } = randomVettedCase(seed);
  const project = writeCase(given);
  const expected = await verdictOf(project);
  expect(expected.ok).toBe(errorsOf(expected).length === 0);
  for (const [index, [format, errorsIn]] of Object.entries(ERRORS_IN).entries()) {
    // Any six seeds in a row try every format at every level.
    const level = LOG_LEVELS[(seed + index) % LOG_LEVELS.length];
    const file = random.chance(0.25) ? join(project.directory, "report") : undefined;
    const args = ["--frozen", "-f", format, "-L", level, "check", ...random.some(PRESENTATION, 0.2).flat()];
    if (file) args.push("--output-file", file);
    const ran = await inProcess(project, args);
    expect(ran.status, args.join(" ")).toBe(expected.exitCode);
    const report = file
      ? readFileSync(file, "utf8")
      : format === "human" || format === "json"
        ? ran.stderr
        : ran.stdout;
    const isSilenced = level === "off" && ["human", "json", "github"].includes(format);
    if (!isSilenced) expect(errorsIn(report).sort(), args.join(" ")).toEqual(errorsOf(expected));
  }
});

test.for([1, 2, 3])("the built command gives the library's verdict (seed %i)", async (seed) => {
  const project = writeCase(randomVettedCase(seed));
  expect((await deny(project, ["--frozen", "check"])).status).toBe((await verdictOf(project)).exitCode);
});
