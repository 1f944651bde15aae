import { saveChanges } from "../../base/files/save-file.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { groupBy } from "../../base/group-by.ts";
import type { TextFile } from "../../base/place.ts";
import type { AuditFinding, AuditReport } from "../../report/audit/report.ts";
import { type UpdateOutcome, updateLockfile } from "../fix/update-lockfile.ts";
import { audit } from "./audit.ts";
import { lockfileInput } from "./lockfile.ts";
import type { AuditSettings } from "./settings.ts";

export interface AuditFix extends Pick<UpdateOutcome, "refused"> {
  readonly changes: readonly string[];
  /** The number of vulnerabilities before the updates. */
  readonly found: number;
  /** Each sentence says why one vulnerability remains. */
  readonly remaining: readonly string[];
  readonly areAllPatchable: boolean;
}

/** Has Cargo update each vulnerable package that has a patched version, and audits the result. */
export async function fixVulnerabilities(
  context: GitContext,
  settings: AuditSettings,
  file: TextFile,
  before: AuditReport,
  dryRun: boolean,
): Promise<AuditFix> {
  const found = vulnerabilitiesIn(before);
  const packages = new Set(found.filter(isPatchable).map((finding) => finding.package));
  const { lockfile, refused } = await updateLockfile(context.environment, {
    lockfile: file,
    updates: [...packages].map(({ name, version, source }) => ({ name, version, source: source?.id })),
    offline: context.network.offline,
  });
  if (!dryRun && lockfile.text !== file.text)
    saveChanges([{ path: lockfile.path, before: file.text, after: lockfile.text }]);
  const updated = lockfileInput(lockfile, before.input.path);
  const after = await audit(context, { ...settings, checksYanks: false }, before.database, updated);
  const remaining = vulnerabilitiesIn(after).map(whyItRemains);
  return {
    changes: changesBetween(before, after),
    refused,
    found: found.length,
    remaining,
    areAllPatchable: found.every(isPatchable),
  };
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

/** Writes a line such as `smallvec 1.6.0 -> 1.6.1` for each name whose versions differ. */
function changesBetween(before: AuditReport, after: AuditReport): string[] {
  const [old, fresh] = [before, after].map(({ input }) => groupBy(input.packages, ({ name }) => name));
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
