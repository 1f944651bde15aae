import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { Command } from "commander";
import { Failure } from "../../base/failure.ts";
import { saveChanges } from "../../base/files/save-file.ts";
import { draftPolicy, projectToFit } from "../../jobs/init/draft.ts";
import { namesOf } from "../../jobs/init/licenses.ts";
import { discover } from "../../policy/config/discover.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

export const subcommand: Subcommand = {
  examples: [
    ["deny init", "write a deny.toml that fits the workspace"],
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
  const path = freePath(cwd, dirname(session.manifestPath()), command.args[0] ?? session.options.config);
  const options = checkOptionsOf(command.opts<DatabaseFlags>(), cwd);
  const project = await projectToFit(session);
  const { text, undecided } = await draftPolicy(project, options);
  saveChanges([{ path, before: undefined, after: text }]);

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

/** A policy further up counts too, since a new file would silently take its place. */
function freePath(cwd: string, directory: string, wanted: string | undefined): string {
  const path = wanted === undefined ? join(directory, "deny.toml") : resolve(cwd, wanted);
  const existing = wanted === undefined ? discover(directory, "deny.toml")?.path : existsSync(path) && path;
  if (!existing) return path;
  throw new Failure(`there is a policy already: ${existing}`, {
    remedy: "edit that one, or name another file, as in `deny init new.toml`",
  });
}
