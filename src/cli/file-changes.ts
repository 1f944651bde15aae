import { type Command, InvalidArgumentError } from "commander";
import { Failure } from "../base/failure.ts";
import { type FileChange, saveChanges } from "../base/files/save-file.ts";
import type { RepositoryPlan } from "../jobs/check/workspaces/plan-each.ts";
import { diffOf } from "../jobs/fix/changes.ts";
import { type PackageIdSpec, tryParsePackageIdSpec } from "../project/cargo/package-id-spec.ts";
import { type Output, type Report, showsLevel } from "../report/report.ts";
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

/** Line ends stay as they are in the diff, or it would not apply. */
export function saveOrShow(changes: readonly FileChange[], output: Output, { dryRun }: ChangeFlags): void {
  if (!dryRun) saveChanges(changes);
  for (const change of dryRun ? changes : []) {
    output.stdout.write(diffOf(change, output.cwd).split("\r\n").map(safeText).join("\r\n"));
  }
}

/** In a dry run standard output holds the diff alone, so that it can be applied. */
export function writeOutcome(report: Report, output: Output, { dryRun }: ChangeFlags): Promise<void> {
  return writeReport(report, dryRun ? { ...output, stdout: output.stderr } : output, {});
}

/** Saves what was planned for all workspaces, or none of it, and reports on the whole repository. */
export async function carryOut(plan: RepositoryPlan<unknown>, output: Output, flags: ChangeFlags): Promise<void> {
  saveOrShow(plan.changes, output, flags);
  for (const failure of plan.failures) await writeFailure(failure, output);
  await writeOutcome(plan.outcome, output, flags);
}

export function linesUnder(workspace: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`in ${workspaceTitle(workspace)}:`, ...lines.map((line) => `  ${line}`)] : [];
}

export function tell(lines: readonly string[], output: Output): void {
  if (output.format === "json") writeLog("info", lines.join("\n"), output);
  else if (showsLevel(output, "warn")) output.stderr.write(`${safeText(lines.join("\n"))}\n`);
}
