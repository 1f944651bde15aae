import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Report } from "../../report/report.ts";
import { type Draft, openFindings } from "./draft.ts";
import { type Update, updateLockfile } from "./update-lockfile.ts";

/** Makes the lockfile updates that the findings propose, except those `attempted` in an earlier round. */
export async function makeUpdates(draft: Draft, report: Report, attempted: Set<string>): Promise<boolean> {
  const { environment, request } = draft;
  const wanted = proposedUpdates(report, attempted);
  const before = report.project.lockfile?.file;
  if (!before || wanted.size === 0) return false;
  if (request.locked || request.metadataPath !== undefined) {
    environment.log("warn", "updates would settle findings, but --locked, --frozen and --metadata-path forbid them");
    return false;
  }
  const { offline } = report.project.network;
  const { lockfile, refused } = await updateLockfile(environment, {
    directory: report.project.workspace.directory,
    lockfile: before,
    updates: [...wanted.keys()],
    offline,
  });
  for (const { update, reason } of refused) {
    environment.log("warn", `cannot update ${update.name} ${update.version}: ${reason}`);
    wanted.delete(update);
  }
  return draft.replaceLockfile(before, lockfile, [...wanted.values()]);
}

function proposedUpdates(report: Report, attempted: Set<string>): Map<Update, Diagnostic> {
  const wanted = new Map<Update, Diagnostic>();
  for (const diagnostic of openFindings(report)) {
    for (const edit of diagnostic.edits ?? []) {
      if (edit.kind !== "update") continue;
      const { name, version, source } = edit.crate;
      const update = { name, version, source: source.id, precise: edit.version };
      if (!attempted.has(JSON.stringify(update))) wanted.set(update, diagnostic);
      attempted.add(JSON.stringify(update));
    }
  }
  return wanted;
}
