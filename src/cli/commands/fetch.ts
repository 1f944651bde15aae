import { Argument, type Command } from "commander";
import { INCOMPLETE } from "../../jobs/check/verdict.ts";
import { fetchSources } from "../../jobs/fetch.ts";
import { writeFailure } from "../../report/write.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

const SOURCES = ["db", "index", "std-replacement", "all"];

export const subcommand: Subcommand = {
  examples: [
    ["deny fetch", "prepare for `deny --frozen check`"],
    ["deny fetch db", "update only the advisory databases"],
    ["deny fetch --since origin/main", "also prepare for `--since` and `deny diff`"],
  ],
  define(command: Command): void {
    const meaning =
      "the advisories, the crates with their index entries, or the std replacements; by default all that the policy needs";
    command.addArgument(new Argument("[sources...]", meaning).choices(SOURCES));
    command.option("--since <revision>", "also fetch the crates that a comparison with this git revision needs");
  },
  run,
};

async function run(session: Session, command: Command): Promise<number> {
  const failures = await fetchSources(session, command.args, command.opts<{ since?: string }>().since);
  for (const failure of failures) await writeFailure(failure, session.output);
  return failures.length > 0 ? INCOMPLETE : 0;
}
