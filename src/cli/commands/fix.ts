import { relative } from "node:path";
import type { Command } from "commander";
import { Failure } from "../../base/failure.ts";
import { CATALOGUE } from "../../checks/catalogue.ts";
import { CHECK_NAMES } from "../../checks/registry.ts";
import type { Fix } from "../../jobs/fix/fix.ts";
import { planFixOfAll } from "../../jobs/fix/fix-all.ts";
import type { PolicyNote } from "../../jobs/fix/policy/revision.ts";
import { InvalidConfig } from "../../policy/config/read.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import { changeLines, leftLines, listed } from "../../report/update/text.ts";
import { counted } from "../../report/wording.ts";
import { addDatabaseFlags, checkOptionsOf, checksArgument, checksOf, type DatabaseFlags } from "../check-options.ts";
import { addChangeFlags, type ChangeFlags, carryOut, requireRoomForDiff, tell } from "../file-changes.ts";
import { collect } from "../root-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

interface FixFlags extends DatabaseFlags, ChangeFlags {
  readonly loosen?: readonly string[];
  readonly duplicates?: boolean;
}

export const subcommand: Subcommand = {
  examples: [
    ["deny fix --dry-run", "show what would change"],
    ["deny fix", "update affected crates within the policy, and tidy it"],
    ["deny fix --duplicates", "also unify the duplicates that compatible versions can"],
    ["deny fix bans --loosen duplicate", "write the skip list for today's duplicates"],
  ],
  define(command: Command): void {
    command.addArgument(checksArgument("the checks whose findings to fix; by default those that `deny check` runs"));
    addChangeFlags(command);
    command
      .option("--duplicates", "also remove the duplicates that compatible versions can unify")
      .option("--loosen <code>", "accept the findings of this code or check in the policy; repeatable", collect);
    addDatabaseFlags(command);
  },
  run,
};

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<FixFlags>();
  const { environment, output } = session;
  const { dryRun = false, loosen = [], duplicates = false, allowRecent = [] } = flags;
  checkNames(loosen);
  requireRoomForDiff(output, flags);
  const options = {
    ...checkOptionsOf(flags, environment.cwd),
    checks: checksOf(command),
    loosen,
    duplicates,
    allowRecent,
  };
  const plan = await planFixOfAll(session, options);
  await carryOut(plan, output, flags);
  for (const { result } of plan.parts) warnOfUnfinished(session, result);
  tell(plan, (fix) => summaryOf(fix, dryRun, output.cwd), output);
  if (plan.outcome instanceof InvalidConfig) throw plan.outcome;
  return plan.exitCode;
}

function warnOfUnfinished({ environment }: Session, { lockfile: { failure } }: Fix): void {
  if (failure) environment.log("warn", [failure.message, ...failure.notes, failure.remedy].filter(Boolean).join("\n"));
}

function checkNames(names: readonly string[]): void {
  const known = [...CHECK_NAMES, ...CATALOGUE.map(({ name }) => name)];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new Failure(`'${unknown}' is neither a diagnostic code nor a check`, {
    remedy: didYouMean(unknown, known) ?? "`deny explain` lists the codes",
  });
}

function summaryOf(fix: Fix, isDryRun: boolean, cwd: string): string[] {
  const { changes, lockfile, edited, accepted, kept, acceptable } = fix;
  const headingOf = (index: number): string =>
    `${isDryRun ? "would change" : "changed"} ${relative(cwd, changes.at(index)?.path ?? "")}:`;
  const noted = ({ entry, reason }: PolicyNote): string => `${entry}: ${reason}`;
  const acceptances = new Set(accepted.map(({ code, message }) => `accepted ${code}: ${message}`));
  const flags = new Set(acceptable.map(({ code }) => `--loosen ${code}`));
  return [
    ...listed(headingOf(0), [...edited.map(noted), ...acceptances]),
    ...changeLines(lockfile, headingOf(-1)),
    ...(changes.length === 0 ? [unchanged(fix)] : []),
    ...listed("kept in the policy:", kept.map(noted)),
    ...leftLines(lockfile, "left:", cwd),
    ...(lockfile.failure ? [`updates were not completed: ${lockfile.failure.message}`] : []),
    ...(flags.size > 0 ? [`to accept what remains in the policy, add ${[...flags].join(" ")}`] : []),
  ];
}

function unchanged({ outcome, lockfile }: Fix): string {
  const { length } = outcome.diagnostics.filter(({ severity }) => severity === "error");
  if (length > 0) return `nothing was changed, and ${counted(length, "error")} ${length > 1 ? "remain" : "remains"}`;
  return lockfile.failure || lockfile.left.length > 0 ? "nothing was changed" : "nothing to fix";
}
