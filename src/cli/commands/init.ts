import { relative } from "node:path";
import type { Command } from "commander";
import { writeFirstPolicy } from "../../jobs/init/draft.ts";
import { namesOf } from "../../jobs/init/licenses.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

export const subcommand: Subcommand = {
  examples: [
    ["deny init", "write a deny.toml that fits the workspace"],
    ["deny init --all-workspaces", "fit it to every workspace of the repository"],
    ["deny init --features tls", "fit it to these features, not to all"],
    ["deny init .config/deny.toml", "write it elsewhere"],
  ],
  define(command): void {
    command.argument("[path]", "where to write the policy (default: deny.toml beside the manifest)");
    addDatabaseFlags(command);
  },
  run,
};

async function run(session: Session, command: Command): Promise<number> {
  const { cwd } = session.environment;

  const options = checkOptionsOf(command.opts<DatabaseFlags>(), cwd);
  const wanted = command.args[0] ?? session.options.config;
  const { path, project, undecided } = await writeFirstPolicy(session, wanted, options);

  const next =
    undecided.length > 0
      ? `Decide there on the licenses of ${namesOf(undecided)}; then run \`deny check\`.`
      : "Read it, then run `deny check`.";
  const fetchFirst = project.network.offline
    ? "\nThe policy switches on OSV's advisories, so run `deny fetch` once before an offline check."
    : "";
  session.output.stdout.write(safeText(`Wrote ${relative(cwd, path)}. ${next}${fetchFirst}\n`));
  return 0;
}
