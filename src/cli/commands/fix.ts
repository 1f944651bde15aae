import { relative } from "node:path";
import type { Command } from "commander";
import { Failure } from "../../base/failure.ts";
import { saveChanges } from "../../base/files/save-file.ts";
import { CATALOGUE } from "../../checks/catalogue.ts";
import { CHECK_NAMES } from "../../checks/registry.ts";
import { exitCodeOf } from "../../jobs/check/verdict.ts";
import { diffOf } from "../../jobs/fix/changes.ts";
import { openFindings } from "../../jobs/fix/draft.ts";
import { type Fix, planFix } from "../../jobs/fix/fix.ts";
import { InvalidConfig } from "../../policy/config/read.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import { type Output, showsLevel } from "../../report/report.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import { writeLog, writeReport } from "../../report/write.ts";
import { addDatabaseFlags, checkOptionsOf, checksArgument, checksOf, type DatabaseFlags } from "../check-options.ts";
import { collect } from "../root-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

interface FixFlags extends DatabaseFlags {
  readonly dryRun?: boolean;
  readonly loosen?: readonly string[];
}

export const subcommand: Subcommand = {
  examples: [
    ["deny fix --dry-run", "show what would change"],
    ["deny fix", "tidy the policy and update affected crates"],
    ["deny fix bans --loosen duplicate", "write the skip list for today's duplicates"],
  ],
  define(command: Command): void {
    command
      .addArgument(checksArgument("the checks whose findings to fix; all by default"))
      .option("--dry-run", "print a diff and write nothing")
      .option("--loosen <code>", "accept the findings of this code or check in the policy; repeatable", collect);
    addDatabaseFlags(command);
  },
  run,
};

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<FixFlags>();
  const { environment, output } = session;
  const { dryRun = false, loosen = [] } = flags;
  checkNames(loosen);
  if (dryRun && output.format !== "human" && output.format !== "json" && output.outputFile === undefined) {
    throw new Failure(`the diff and the ${output.format} report cannot share standard output`, {
      remedy: "give the report an --output-file",
    });
  }
  const options = { ...checkOptionsOf(flags, environment.cwd), checks: checksOf(command), loosen };
  const fix = await planFix(
    environment,
    { ...session.request(), refreshInterval: flags.refresh ? 0 : undefined },
    options,
  );
  if (dryRun) for (const change of fix.changes) output.stdout.write(shown(diffOf(change, environment.cwd)));
  else saveChanges(fix.changes);
  if (fix.outcome instanceof InvalidConfig) {
    tell(account(fix, dryRun, environment.cwd), output);
    throw fix.outcome;
  }
  // In a dry run standard output holds the diff alone, so that it can be applied.
  await writeReport(fix.outcome, dryRun ? { ...output, stdout: output.stderr } : output, {});
  tell([...account(fix, dryRun, environment.cwd), ...looseningHint(fix)], output);
  return exitCodeOf(fix.outcome.stats);
}

function checkNames(names: readonly string[]): void {
  const known = [...CHECK_NAMES, ...CATALOGUE.map(({ name }) => name)];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new Failure(`'${unknown}' is neither a diagnostic code nor a check`, {
    remedy: didYouMean(unknown, known) ?? "`deny explain` lists the codes",
  });
}

/** Line ends stay as they are, or the diff would not apply. */
function shown(diff: string): string {
  return diff.split("\r\n").map(safeText).join("\r\n");
}

function account({ changes, settled, kept }: Fix, isDryRun: boolean, cwd: string): string[] {
  const files = changes.map(({ path }) => relative(cwd, path)).join(" and ");
  return [
    ...(changes.length === 0
      ? ["nothing to fix"]
      : listed(`${isDryRun ? "would change" : "changed"} ${files}, for:`, settled)),
    ...listed("kept, since `deny check --workspace --all-features` needs them:", kept),
  ];
}

function listed(heading: string, diagnostics: readonly Diagnostic[]): string[] {
  const lines = diagnostics.map(({ code, message }) => `  ${code ? `${code}: ` : ""}${message}`);
  return lines.length === 0 ? [] : [heading, ...new Set(lines)];
}

function looseningHint({ outcome }: Fix): string[] {
  const codes = openFindings(outcome)
    .filter(({ edits }) => edits?.some(({ kind }) => kind === "append"))
    .map(({ code }) => `--loosen ${code}`);
  return codes.length === 0 ? [] : [`to accept what remains in the policy, add ${[...new Set(codes)].join(" ")}`];
}

function tell(lines: readonly string[], output: Output): void {
  if (output.format === "json") writeLog("info", lines.join("\n"), output);
  else if (showsLevel(output, "warn")) output.stderr.write(`${safeText(lines.join("\n"))}\n`);
}
