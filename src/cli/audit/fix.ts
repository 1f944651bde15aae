import { Failure } from "../../base/failure.ts";
import { fixVulnerabilities } from "../../jobs/audit/fix.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import { type AuditRun, BAD_INPUT, FAILED, openDatabase, readLockfile, scan, showStatus } from "./run.ts";

/** As in cargo-audit, the exit code is no verdict: vulnerabilities may remain after a 0. */
export async function fixLockfile(run: AuditRun, path: string | undefined, dryRun: boolean): Promise<number> {
  const { context, session, settings } = run;
  const locked = await session.attempt(() => {
    if (path === "-") throw new Failure("standard input cannot be fixed", { remedy: "name the lockfile with --file" });
    return readLockfile(run, path);
  });
  if (!locked) return BAD_INPUT;
  const before = await scan(run, await openDatabase(run), locked.input);
  const fix = await fixVulnerabilities(context, settings, locked.file, before, dryRun);
  for (const line of fix.changes)
    session.output.stdout.write(`${dryRun ? "would update" : "updated"} ${safeLine(line)}\n`);
  for (const { update, reason } of fix.refused)
    context.environment.log("error", `cannot update ${update.name} ${update.version}: ${reason}`);
  for (const reason of fix.remaining) context.environment.log("warn", reason);
  const fixed = Math.max(fix.found - fix.remaining.length, 0);
  await showStatus(run, dryRun ? "Would fix" : "Fixed", `${fixed} of ${fix.found} vulnerabilities`);
  if (fix.refused.length > 0) return BAD_INPUT;
  return dryRun && !fix.areAllPatchable ? FAILED : 0;
}
