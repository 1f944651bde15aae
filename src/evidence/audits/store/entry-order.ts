import { compareCodePoints } from "../../../base/ordering.ts";
import { by, compareKeys } from "../order.ts";
import { compareVetVersions } from "../version.ts";
import type { AuditEntry, Exemption, Publication, TrustEntry, Unpublished, WildcardAudit } from "./model.ts";

export function compareAudits(a: AuditEntry, b: AuditEntry): number {
  return compareSubjects(a, b) || compareKeys([a.criteria, a.who, a.notes], [b.criteria, b.who, b.notes]);
}

/** Full audits come first, then deltas, then violations. */
export function compareSubjects(a: AuditEntry, b: AuditEntry): number {
  if (a.kind === "violation") return b.kind === "violation" ? compareCodePoints(a.versions, b.versions) : 1;
  if (b.kind === "violation") return -1;
  return compareVetVersions(a.from, b.from) || compareVetVersions(a.to, b.to);
}

export const compareCoverage = by(({ criteria, publisher, start, end }: TrustEntry) => [
  criteria,
  publisher,
  start,
  end,
]);

export function compareTrusts(a: TrustEntry, b: TrustEntry): number {
  return compareCoverage(a, b) || compareKeys([a.notes, a.aggregatedFrom], [b.notes, b.aggregatedFrom]);
}

export function compareWildcardAudits(a: WildcardAudit, b: WildcardAudit): number {
  return compareKeys(a.who, b.who) || compareCoverage(a, b) || compareKeys(a.renew, b.renew) || compareTrusts(a, b);
}

export function compareExemptions(a: Exemption, b: Exemption): number {
  const compareRest = by(({ criteria, suggest, notes }: Exemption) => [criteria, suggest, notes]);
  return compareVetVersions(a.version, b.version) || compareRest(a, b);
}

export function comparePublications(a: Publication, b: Publication): number {
  const compareRest = by(({ when, publisher: { id, login, name } }: Publication) => [when, id, login, name]);
  return compareVetVersions(a.version, b.version) || compareRest(a, b);
}

export function compareUnpublished(a: Unpublished, b: Unpublished): number {
  return compareVetVersions(a.version, b.version) || compareVetVersions(a.auditedAs, b.auditedAs);
}
