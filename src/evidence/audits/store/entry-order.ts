import { compareCodePoints } from "../../../base/ordering.ts";
import { compareOptional, compareTextLists } from "../order.ts";
import { compareVetVersions } from "../version.ts";
import type {
  AuditEntry,
  Exemption,
  Publication,
  PublisherId,
  TrustEntry,
  Unpublished,
  WildcardAudit,
} from "./model.ts";

export function compareAudits(a: AuditEntry, b: AuditEntry): number {
  return (
    compareSubjects(a, b) ||
    compareTextLists(a.criteria, b.criteria) ||
    compareTextLists(a.who, b.who) ||
    compareOptional(a.notes, b.notes, compareCodePoints)
  );
}

/** Full audits come first, then deltas, then violations. */
export function compareSubjects(a: AuditEntry, b: AuditEntry): number {
  if (a.kind === "violation") return b.kind === "violation" ? compareCodePoints(a.versions, b.versions) : 1;
  if (b.kind === "violation") return -1;
  return compareVetVersions(a.from, b.from) || compareVetVersions(a.to, b.to);
}

export function compareWildcardAudits(a: WildcardAudit, b: WildcardAudit): number {
  return (
    compareTextLists(a.who, b.who) ||
    compareCoverage(a, b) ||
    compareOptional(a.renew, b.renew, compareFlags) ||
    compareTrusts(a, b)
  );
}

export function compareTrusts(a: TrustEntry, b: TrustEntry): number {
  return (
    compareCoverage(a, b) ||
    compareOptional(a.notes, b.notes, compareCodePoints) ||
    compareTextLists(a.aggregatedFrom, b.aggregatedFrom)
  );
}

export function compareCoverage(a: TrustEntry, b: TrustEntry): number {
  return (
    compareTextLists(a.criteria, b.criteria) ||
    comparePublisherIds(a.publisher, b.publisher) ||
    compareCodePoints(a.start, b.start) ||
    compareCodePoints(a.end, b.end)
  );
}

export function compareExemptions(a: Exemption, b: Exemption): number {
  return (
    compareVetVersions(a.version, b.version) ||
    compareTextLists(a.criteria, b.criteria) ||
    compareFlags(a.suggest, b.suggest) ||
    compareOptional(a.notes, b.notes, compareCodePoints)
  );
}

export function comparePublications(a: Publication, b: Publication): number {
  return (
    compareVetVersions(a.version, b.version) ||
    compareCodePoints(a.when, b.when) ||
    comparePublisherIds(a.publisher.id, b.publisher.id) ||
    compareCodePoints(a.publisher.login, b.publisher.login) ||
    compareOptional(a.publisher.name, b.publisher.name, compareCodePoints)
  );
}

export function compareUnpublished(a: Unpublished, b: Unpublished): number {
  return compareVetVersions(a.version, b.version) || compareVetVersions(a.auditedAs, b.auditedAs);
}

function comparePublisherIds(a: PublisherId, b: PublisherId): number {
  if (typeof a === "number") return typeof b === "number" ? a - b : -1;
  return typeof b === "number" ? 1 : compareCodePoints(a, b);
}

function compareFlags(a: boolean, b: boolean): number {
  return Number(a) - Number(b);
}
