import { type Command, InvalidArgumentError } from "commander";
import { Failure } from "../base/failure.ts";
import { saveChanges } from "../base/files/save-file.ts";
import type { Plan, WorkspacePlan } from "../jobs/check/workspaces/plan-each.ts";
import { diffOf } from "../jobs/fix/changes.ts";
import { InvalidConfig } from "../policy/config/read.ts";
import { type PackageIdSpec, tryParsePackageIdSpec } from "../project/cargo/package-id-spec.ts";
import { type Output, showsLevel } from "../report/report.ts";
import { safeText } from "../report/terminal/safe-text.ts";
import { workspaceTitle } from "../report/wording.ts";
import { writeFailure, writeLog, writeReport } from "../report/write.ts";

/** `deny fix` and `deny update` share these flags. */
export interface ChangeFlags {
  readonly dryRun?: boolean;
  readonly allowRecent?: readonly PackageIdSpec[];
}

export function addChangeFlags(command: Command): void {
  command
    .option("--dry-run", "print a diff and write nothing")
    .option("--allow-recent <crate>", "take this crate or crate@version at any age; repeatable", collectSpec);
}

export function collectSpec(text: string, earlier: readonly PackageIdSpec[] = []): PackageIdSpec[] {
  const spec = tryParsePackageIdSpec(text);
  if (!spec) throw new InvalidArgumentError("A crate is written as name or name@version.");
  return [...earlier, spec];
}

export function requireRoomForDiff({ format, outputFile }: Output, { dryRun }: ChangeFlags): void {
  if (!dryRun || format === "human" || format === "json" || outputFile !== undefined) return;
  throw new Failure(`the diff and the ${format} report cannot share standard output`, {
    remedy: "give the report an --output-file",
  });
}

/** Saves what was planned for all workspaces, or none of it, and reports what a check then finds. */
export async function carryOut(
  { changes, failures, outcome }: Plan<WorkspacePlan>,
  output: Output,
  { dryRun }: ChangeFlags,
): Promise<void> {
  if (!dryRun) saveChanges(changes);
  // Line ends stay as they are in the diff, or it would not apply.
  for (const change of dryRun ? changes : []) {
    output.stdout.write(diffOf(change, output.cwd).split("\r\n").map(safeText).join("\r\n"));
  }
  for (const failure of failures) await writeFailure(failure, output);
  if (outcome instanceof InvalidConfig) return;
  // In a dry run standard output holds the diff alone, so that it can be applied.
  await writeReport(outcome, dryRun ? { ...output, stdout: output.stderr } : output, {});
}

/** Sums up the plan of each workspace, under its name if it has one. */
export function tell<T extends WorkspacePlan>(
  { parts }: Plan<T>,
  summaryOf: (plan: T) => string[],
  output: Output,
): void {
  const lines = parts.flatMap(({ name, result }) => {
    const own = summaryOf(result);
    if (name === undefined || own.length === 0) return own;
    return [`in ${workspaceTitle(name)}:`, ...own.map((line) => `  ${line}`)];
  });
  if (output.format === "json") writeLog("info", lines.join("\n"), output);
  else if (showsLevel(output, "warn")) output.stderr.write(`${safeText(lines.join("\n"))}\n`);
}
