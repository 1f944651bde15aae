import { relative, resolve } from "node:path";
import { Argument, type Command } from "commander";
import { saveFile } from "../../base/files/save-file.ts";
import { exitCodeOf } from "../../jobs/check/verdict.ts";
import { reachOf } from "../../jobs/check/workspaces/reach.ts";
import { fileChangesOf } from "../../jobs/update/account.ts";
import { planUpdate, type Update, type UpdateOptions } from "../../jobs/update/update.ts";
import { planUpdateOfAll } from "../../jobs/update/update-all.ts";
import { renderUpdate, renderUpdates } from "../../report/update/markdown.ts";
import { changeLines, leftLines } from "../../report/update/text.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import {
  addChangeFlags,
  type ChangeFlags,
  carryOut,
  collectSpec,
  linesUnder,
  requireRoomForDiff,
  saveOrShow,
  tell,
  writeOutcome,
} from "../file-changes.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

interface UpdateFlags extends DatabaseFlags, ChangeFlags {
  readonly summary?: string;
}

export const subcommand: Subcommand = {
  examples: [
    ["deny update", "take every crate as far as the policy allows"],
    ["deny update serde syn@2 --dry-run", "show what that would do for two crates"],
    ["deny update --summary update.md", "also write the text of a pull request"],
  ],
  define(command: Command): void {
    const crates = new Argument("[crates...]", "the crates to update, as name or name@version; all by default");
    command.addArgument(crates.argParser(collectSpec));
    addChangeFlags(command);
    command.option("--summary <path>", "write a summary for a pull request to this file, in Markdown");
    addDatabaseFlags(command);
  },
  run,
};

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<UpdateFlags>();
  const { output } = session;
  const { cwd } = output;
  requireRoomForDiff(output, flags);
  const options = {
    ...checkOptionsOf(flags, cwd),
    crates: command.processedArgs[0] ?? [],
    allowRecent: flags.allowRecent ?? [],
  };
  if ((await reachOf(session)).isWholeRepository) return updateAll(session, options, flags);
  const update = await planUpdate(session, options);
  const { outcome } = update;
  saveOrShow(fileChangesOf(update), output, flags);
  await writeOutcome(outcome, output, flags);
  tell(summaryOf(update, flags, cwd), output);
  if (flags.summary !== undefined) saveFile(resolve(cwd, flags.summary), renderUpdate(update, outcome.stats, cwd));
  return exitCodeOf(outcome.stats);
}

async function updateAll(session: Session, options: UpdateOptions, flags: UpdateFlags): Promise<number> {
  const { output } = session;
  const { cwd } = output;
  const whole = await planUpdateOfAll(session, options);
  await carryOut(whole, output, flags);
  const updates = new Map(whole.plans.flatMap(({ name, result: { update } }) => (update ? [[name, update]] : [])));
  tell(
    [...updates].flatMap(([name, update]) => linesUnder(name, summaryOf(update, flags, cwd))),
    output,
  );
  if (flags.summary !== undefined) {
    saveFile(resolve(cwd, flags.summary), renderUpdates(whole.outcome, updates, whole.failures, cwd));
  }
  return whole.exitCode;
}

function summaryOf(update: Update, { dryRun }: UpdateFlags, cwd: string): string[] {
  const heading = `${dryRun ? "would change" : "changed"} ${relative(cwd, update.after.path)}:`;
  const unchanged = update.left.length > 0 ? "nothing was changed" : "nothing to update";
  return [
    ...(fileChangesOf(update).length > 0 ? [] : [unchanged]),
    ...changeLines(update, heading),
    ...leftLines(update, "held back:", cwd),
  ];
}
