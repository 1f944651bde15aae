import { shortList } from "../short-list.ts";
import type { Audit, Exemption, Violation } from "../store/model.ts";
import type { Sourced } from "./conflicts.ts";
import type { AuditStep, ImportName } from "./steps.ts";

export function describeGrant({ entry, origin }: Sourced<Audit | Exemption>): string {
  const what = "version" in entry ? `exemption of ${entry.version}` : describeAudit(entry);
  return `the ${what} (${entry.criteria.join(", ")}${importedFrom(origin)})`;
}

export function describeViolation({ entry, origin }: Sourced<Violation>): string {
  return `the violation of ${entry.versions} (${entry.criteria.join(", ")}${importedFrom(origin)})`;
}

export function describeStep({ to, grounds }: AuditStep): string {
  const isFresh = grounds.entry.isFresh || ("publication" in grounds && grounds.publication.isFresh);
  const origin = "origin" in grounds ? importedFrom(grounds.origin) : "";
  const remarks = `${origin}${isFresh ? ", not yet in imports.lock" : ""}`;
  switch (grounds.kind) {
    case "audit":
      return `${describeAudit(grounds.entry)}${byWhom(grounds.entry.who)}${remarks}`;
    case "wildcard":
      return `wildcard audit${byWhom(grounds.entry.who)} of what ${grounds.publication.publisher.login} publishes, which includes ${to}${remarks}`;
    case "trusted":
      return `trust in ${grounds.publication.publisher.login}, who published ${to}${remarks}`;
    case "exemption":
      return `exemption of ${to}`;
    case "unpublished":
      return `unpublished ${to}, audited as ${grounds.entry.auditedAs}${remarks}`;
  }
}

function describeAudit({ from, to }: Audit): string {
  return from === undefined ? `full audit of ${to}` : `delta audit ${from} -> ${to}`;
}

function byWhom(who: readonly string[]): string {
  return who.length === 0 ? "" : ` by ${shortList(who)}`;
}

function importedFrom(origin: ImportName): string {
  return origin === undefined ? "" : `, imported from ${origin}`;
}
