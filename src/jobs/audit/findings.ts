import type { Advisory } from "../../evidence/advisories/advisory.ts";
import { isOutsideSafeIntervals } from "../../evidence/advisories/audit-matching.ts";
import { LOWEST_SCORE } from "../../evidence/advisories/cvss/rating.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import type { Database } from "../../evidence/advisories/database.ts";
import type { AuditInput, ListedPackage } from "./inventory.ts";
import type { AuditSettings } from "./settings.ts";

/** In the order of a report. */
const KINDS = ["vulnerability", "notice", "unmaintained", "unsound", "yanked"] as const;

export interface AuditFinding {
  readonly kind: (typeof KINDS)[number];
  readonly package: ListedPackage;
  /** Absent for a yanked version. */
  readonly advisory: Advisory | undefined;
  /** A vulnerability, or a denied warning. */
  readonly fails: boolean;
}

export function isFromCratesIo({ source }: ListedPackage): boolean {
  return source?.kind === "registry" && source.isCratesIo;
}

/** By kind, then in the inventory's order. */
export function findingsIn(
  inventory: AuditInput,
  database: Database,
  yanked: readonly ListedPackage[],
  settings: AuditSettings,
): AuditFinding[] {
  const findings = database
    .affecting(inventory.packages.filter(isFromCratesIo), isOutsideSafeIntervals)
    .filter(({ advisory }) => counts(advisory, settings) && fitsPlatform(advisory, inventory, settings))
    .flatMap(({ advisory, subject }) => {
      const kind = kindOf(advisory, settings);
      return kind ? [{ kind, package: subject, advisory }] : [];
    });
  return [...findings, ...yanked.map((listed) => ({ kind: "yanked" as const, package: listed, advisory: undefined }))]
    .map((finding) => ({ ...finding, fails: finding.kind === "vulnerability" || settings.denied.has(finding.kind) }))
    .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

function kindOf({ informational }: Advisory, settings: AuditSettings): AuditFinding["kind"] | undefined {
  if (informational === undefined) return "vulnerability";
  const isKnown = informational === "notice" || informational === "unmaintained" || informational === "unsound";
  return isKnown && settings.informationalWarnings.includes(informational) ? informational : undefined;
}

function counts({ id, withdrawn, source, cvss }: Advisory, { ignore, severity }: AuditSettings): boolean {
  if (withdrawn || source?.isCratesIo === false || ignore.includes(id)) return false;
  return severity === undefined || (scoreOf(cvss) ?? Infinity) >= LOWEST_SCORE[severity];
}

function fitsPlatform({ affected }: Advisory, { runsOn }: AuditInput, settings: AuditSettings): boolean {
  if (!affected) return true;
  const fitsFormat = !runsOn || affected.os.length === 0 || affected.os.some(runsOn);
  return fitsFormat && overlaps(affected.os, settings.targetOs) && overlaps(affected.arch, settings.targetArch);
}

/** An empty list stands for everything. */
function overlaps(left: readonly string[], right: readonly string[]): boolean {
  return left.length === 0 || right.length === 0 || left.some((item) => right.includes(item));
}
