import { relative, resolve } from "node:path";
import { Argument, type Command } from "commander";
import { saveFile } from "../../base/files/save-file.ts";
import { exitCodeOf } from "../../jobs/check/verdict.ts";
import { planUpdate } from "../../jobs/update/update.ts";
import { renderUpdate } from "../../report/update/markdown.ts";
import { changeLines, leftLines } from "../../report/update/text.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import {
  addChangeFlags,
  type ChangeFlags,
  collectSpec,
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
  const update = await planUpdate(session, {
    ...checkOptionsOf(flags, cwd),
    crates: command.processedArgs[0] ?? [],
    allowRecent: flags.allowRecent ?? [],
  });
  const { before, after, outcome } = update;
  const changes = after.text === before.text ? [] : [{ path: after.path, before: before.text, after: after.text }];
  saveOrShow(changes, output, flags);
  await writeOutcome(outcome, output, flags);
  const heading = `${flags.dryRun ? "would change" : "changed"} ${relative(cwd, after.path)}:`;
  const unchanged = update.left.length > 0 ? "nothing was changed" : "nothing to update";
  const changed = [...(changes.length > 0 ? [] : [unchanged]), ...changeLines(update, heading)];
  tell([...changed, ...leftLines(update, "held back:", cwd)], output);
  if (flags.summary !== undefined) saveFile(resolve(cwd, flags.summary), renderUpdate(update, outcome.stats, cwd));
  return exitCodeOf(outcome.stats);
}
