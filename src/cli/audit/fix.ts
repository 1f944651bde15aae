import { Failure } from "../../base/failure.ts";
import { saveChanges } from "../../base/files/save-file.ts";
import { groupBy } from "../../base/group-by.ts";
import { audit } from "../../jobs/audit/auditor.ts";
import type { AuditFinding } from "../../jobs/audit/findings.ts";
import { inventoryOf } from "../../jobs/audit/lockfile.ts";
import type { AuditReport } from "../../jobs/audit/report.ts";
import { updateLockfile } from "../../jobs/fix/update-lockfile.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import { BAD_INPUT, FAILED } from "./exit-codes.ts";
import { readInventory } from "./lockfile.ts";
import { type AuditRun, openDatabase, scan, showStatus } from "./run.ts";

/** As in cargo-audit, the exit code is no verdict: vulnerabilities may remain after a 0. */
export async function fixLockfile(run: AuditRun, path: string | undefined, dryRun: boolean): Promise<number> {
  const { context, session, settings } = run;
  const input = await session.attempt(() => {
    if (path === "-") throw new Failure("standard input cannot be fixed", { remedy: "name the lockfile with --file" });
    return readInventory(run, path);
  });
  if (!input) return BAD_INPUT;
  const before = await scan(run, await openDatabase(run), input.inventory);
  const found = vulnerabilitiesIn(before);
  const packages = new Set(found.filter(isPatchable).map((finding) => finding.package));
  const { lockfile, refused } = await updateLockfile(context.environment, {
    lockfile: input.file,
    updates: [...packages].map(({ name, version, source }) => ({ name, version, source: source?.id })),
    offline: context.network.offline,
  });
  if (!dryRun && lockfile.text !== input.file.text)
    saveChanges([{ path: lockfile.path, before: input.file.text, after: lockfile.text }]);
  const after = await audit(
    context,
    { ...settings, checksYanks: false },
    before.database,
    inventoryOf(lockfile, input.inventory.path),
  );
  for (const line of changesBetween(before, after))
    session.output.stdout.write(`${dryRun ? "would update" : "updated"} ${safeLine(line)}\n`);
  for (const { update, reason } of refused)
    context.environment.log("error", `cannot update ${update.name} ${update.version}: ${reason}`);
  const remaining = vulnerabilitiesIn(after);
  for (const finding of remaining) context.environment.log("warn", whyItRemains(finding));
  await showStatus(
    run,
    dryRun ? "Would fix" : "Fixed",
    `${Math.max(found.length - remaining.length, 0)} of ${found.length} vulnerabilities`,
  );
  if (refused.length > 0) return BAD_INPUT;
  return dryRun && !found.every(isPatchable) ? FAILED : 0;
}

function vulnerabilitiesIn({ findings }: AuditReport): AuditFinding[] {
  return findings.filter(({ kind }) => kind === "vulnerability");
}

function isPatchable({ advisory }: AuditFinding): boolean {
  return advisory !== undefined && advisory.versions.patched.length > 0;
}

function whyItRemains(finding: AuditFinding): string {
  const { advisory, package: listed } = finding;
  const reason = isPatchable(finding)
    ? `no compatible update reaches ${advisory?.versions.patched.join(" or ")}; raise the requirement on it`
    : "no version is fixed";
  return `${advisory?.id} remains in ${listed.name} ${listed.version}: ${reason}`;
}

/** As in `smallvec 1.6.0 -> 1.6.1`, for each name whose versions differ. */
function changesBetween(before: AuditReport, after: AuditReport): string[] {
  const [old, fresh] = [before, after].map(({ inventory }) => groupBy(inventory.packages, ({ name }) => name));
  return [...new Set([...(old?.keys() ?? []), ...(fresh?.keys() ?? [])])].flatMap((name) => {
    const [was = [], is = []] = [old, fresh].map((packages) => packages?.get(name)?.map(({ version }) => version));
    const [gone, added] = [
      was.filter((version) => !is.includes(version)),
      is.filter((version) => !was.includes(version)),
    ];
    return gone.length + added.length === 0
      ? []
      : [`${name} ${gone.join(", ") || "(none)"} -> ${added.join(", ") || "(none)"}`];
  });
}
