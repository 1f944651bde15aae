import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Overrides } from "../../diagnostics/overrides.ts";
import type { ReportOptions } from "../../report/report.ts";
import { writeReport } from "../../report/write.ts";
import { loadOverride, runChecks } from "../../run/run-checks.ts";
import { exitCodeOf } from "../../run/verdict.ts";
import { addDatabaseFlags, checkOptionsOf, checksArgument, checksOf, type DatabaseFlags } from "../check-options.ts";
import { collect } from "../root-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

interface CheckFlags extends DatabaseFlags, Overrides, ReportOptions {
  readonly graph?: string;
}

export const subcommand: Subcommand = {
  examples: [
    ["deny check", "run all checks"],
    ["deny check licenses bans", "run two of them"],
    ["deny check -D warnings", "fail on warnings too"],
    ["deny check --since origin/main", "fail only on what this branch adds"],
    ["deny check -f sarif --output-file deny.sarif", "write a report for code scanning"],
  ],
  define,
  run,
};

function define(command: Command): void {
  command
    .addArgument(checksArgument("the checks to run; all by default"))
    .option("-A, --allow <code>", "make a code, or `warnings` or `denied`, a note; repeatable", collect)
    .option("-W, --warn <code>", "make a code, or `allowed` or `denied`, a warning; repeatable", collect)
    .option("-D, --deny <code>", "make a code, or `allowed` or `warnings`, an error; repeatable", collect)
    .option("-s, --show-stats", "count the diagnostics of each check")
    .option("--all-paths", "show every path to a crate, not only the shortest few")
    .option("--hide-inclusion-graph", "show no paths to crates")
    .addOption(
      new Option("--feature-depth <levels>", "how many levels of a path show features")
        .argParser(parseCount)
        .conflicts("hideInclusionGraph"),
    )
    .option("-g, --graph <directory>", "write a Graphviz file per duplicate into DIRECTORY/graph_output");
  addDatabaseFlags(command);
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<CheckFlags>();
  const { cwd } = session.environment;
  const options = { ...checkOptionsOf(flags, cwd), checks: checksOf(command), override: await loadOverride(flags) };
  const loaded = await session.loadPolicy();
  const { policy } = loaded;
  const report = await runChecks(await session.project(policy), loaded, options);
  if (flags.graph !== undefined) {
    (await import("../../report/dot.ts")).writeDotGraphs(report, resolve(cwd, flags.graph), policy.bans.highlight);
  }
  await writeReport(report, session.output, {
    ...flags,
    featureDepth: flags.featureDepth ?? policy.output.featureDepth,
  });
  return exitCodeOf(report.stats);
}
