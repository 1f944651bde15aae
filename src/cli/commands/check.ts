import { type Command, InvalidArgumentError, Option } from "commander";
import { onFailure } from "../../base/failure.ts";
import { type CheckRequest, check } from "../../jobs/check/check.ts";
import type { JobContext } from "../../jobs/check/context.ts";
import { type OutputOptions, writeOutputs } from "../../jobs/check/outputs.ts";
import { INCOMPLETE } from "../../jobs/check/verdict.ts";
import type { LevelOverrides } from "../../policy/diagnostics/overrides.ts";
import { formatOfFile, type Output } from "../../report/report.ts";
import { addDatabaseFlags, checkOptionsOf, checksArgument, checksOf, type DatabaseFlags } from "../check-options.ts";
import { lazy } from "../lazy.ts";
import { collect } from "../root-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

interface CheckFlags extends DatabaseFlags, LevelOverrides, OutputOptions {
  readonly since?: string;
  readonly staged?: boolean;
}

export const subcommand: Subcommand = {
  examples: [
    ["deny check", "run the checks"],
    ["deny check licenses bans", "run two of them"],
    ["deny check -D warnings", "fail on warnings too"],
    ["deny check --all-workspaces", "check every workspace of the repository"],
    ["deny check --since origin/main", "fail only on what this branch adds"],
    ["deny check review --staged", "look into the crates that the next commit brings in"],
    ["deny check -f sarif --output-file deny.sarif", "write a report for code scanning"],
  ],
  define,
  run,
};

function define(command: Command): void {
  command
    .addArgument(
      checksArgument(
        "the checks to run; by default and with `all`, the first four, and vet and review if the policy has their tables",
      ),
    )
    .option("-A, --allow <code>", "make a code, or `warnings` or `denied`, a note; repeatable", collect)
    .option("-W, --warn <code>", "make a code, or `allowed` or `denied`, a warning; repeatable", collect)
    .option("-D, --deny <code>", "make a code, or `allowed` or `warnings`, an error; repeatable", collect)
    .option("--since <revision>", "fail only on findings that this git revision does not have")
    .option("--staged", "check what git has staged, not the work tree; implies --since HEAD")
    .option("-s, --show-stats", "count the diagnostics of each check")
    .option("--full", "show every warning, and what is old under --since, as fully as an error")
    .option("--all-paths", "show every path to a crate, not only the shortest few")
    .option("--hide-inclusion-graph", "show no paths to crates")
    .addOption(
      new Option("--feature-depth <levels>", "how many levels of a path show features")
        .argParser(parseCount)
        .conflicts("hideInclusionGraph"),
    )
    .option("-g, --graph <directory>", "write a Graphviz file per duplicate into DIRECTORY/graph_output")
    .option("--audit-compatible-output", "with --format json, print the advisories as cargo-audit would");
  addDatabaseFlags(command);
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

async function run(session: Session, command: Command): Promise<number> {
  const { staged, since } = command.opts<CheckFlags>();
  const { format = formatOfFile(session.output.outputFile ?? "") } = session.options;
  const chosen = { ...session.output, format };
  if (!staged) return checkAndReport(session, chosen, command, { since });
  return (await lazy.staged()).withStagedProject(session, async ({ context, cwd, comparedWith, asInWorkTree }) => {
    const output = { ...chosen, cwd };
    const work = (): Promise<number> =>
      checkAndReport(context, output, command, since === undefined ? comparedWith : { since }).catch(
        onFailure((failure) => {
          failure.message = asInWorkTree(failure.message);
          throw failure;
        }),
      );
    return (await session.attempt(work, output)) ?? INCOMPLETE;
  });
}

async function checkAndReport(
  context: JobContext,
  output: Output,
  command: Command,
  comparedWith: Pick<CheckRequest, "since" | "base">,
): Promise<number> {
  const flags = command.opts<CheckFlags>();

  const options = { ...checkOptionsOf(flags, context.environment.cwd), checks: checksOf(command) };
  const outcome = await check(context, {
    ...options,
    ...comparedWith,
    levels: flags,
    describesChange: output.format === "html",
  });
  await writeOutputs(outcome, output, { ...flags, ...options });
  return outcome.exitCode;
}
