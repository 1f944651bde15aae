import { relative, resolve } from "node:path";
import { Argument, type Command } from "commander";
import { saveFile } from "../../base/files/save-file.ts";
import type { Update } from "../../jobs/update/update.ts";
import { planUpdateOfAll } from "../../jobs/update/update-all.ts";
import { renderUpdate } from "../../report/update/markdown.ts";
import { changeLines, leftLines } from "../../report/update/text.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import { addChangeFlags, type ChangeFlags, carryOut, collectSpec, requireRoomForDiff, tell } from "../file-changes.ts";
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
  const plan = await planUpdateOfAll(session, options);
  await carryOut(plan, output, flags);
  tell(plan, (update) => summaryOf(update, flags, cwd), output);
  if (flags.summary !== undefined) saveFile(resolve(cwd, flags.summary), renderUpdate(plan, cwd));
  return plan.exitCode;
}

function summaryOf({ lockfile, changes }: Update, { dryRun }: UpdateFlags, cwd: string): string[] {
  const heading = `${dryRun ? "would change" : "changed"} ${relative(cwd, lockfile.after.path)}:`;
  const unchanged = lockfile.left.length > 0 ? "nothing was changed" : "nothing to update";
  return [
    ...(changes.length > 0 ? [] : [unchanged]),
    ...changeLines(lockfile, heading),
    ...leftLines(lockfile, "held back:", cwd),
  ];
}
