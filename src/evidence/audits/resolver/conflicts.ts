import { parseRequirement, satisfies } from "../../../project/cargo/requirement.ts";
import { parseVersion } from "../../../project/cargo/version.ts";
import { type Criteria, type CriteriaSet, includesAll } from "../criteria.ts";
import { entriesOf } from "../store/entries.ts";
import type { Audit, AuditEntry, AuditsFile, Exemption, Store, Violation } from "../store/model.ts";
import { releaseOf, type VetVersion } from "../version.ts";
import type { ImportName } from "./steps.ts";

export interface Sourced<T> {
  readonly entry: T;
  readonly origin: ImportName;
}

/** In a conflict, an audit or exemption grants what a violation denies. */
export interface Conflict {
  readonly violation: Sourced<Violation>;
  readonly grant: Sourced<Audit | Exemption>;
}

export function conflictsFor(store: Store, criteria: Criteria, name: string): Conflict[] {
  const violations = violationsOf(store, name);
  if (violations.length === 0) return [];
  const grants: Sourced<Audit | Exemption>[] = [
    ...entriesOf(store.config.exemptions, name).map((entry) => ({ entry, origin: undefined })),
    ...entriesAbout(store, name, (entry) => entry.kind === "audit"),
  ];
  return violations.flatMap((violation) =>
    grants
      .filter(({ entry }) =>
        versionsOf(entry).some((version) => denies(violation.entry, version, criteria.setOf(entry.criteria), criteria)),
      )
      .map((grant) => ({ violation, grant })),
  );
}

export function violationsOf(store: Store, name: string): Sourced<Violation>[] {
  return entriesAbout(store, name, (entry) => entry.kind === "violation");
}

/** Each of a violation's criteria is violated on its own. */
export function denies(violation: Violation, version: VetVersion, granted: CriteriaSet, criteria: Criteria): boolean {
  return (
    violation.criteria.some((name) => includesAll(granted, criteria.named(name).closure)) &&
    satisfies(parseVersion(releaseOf(version)), parseRequirement(violation.versions))
  );
}

function entriesAbout<T extends AuditEntry>(
  store: Store,
  name: string,
  isWanted: (entry: AuditEntry) => entry is T,
): Sourced<T>[] {
  const files: [ImportName, AuditsFile][] = [...store.imported.audits, [undefined, store.audits]];
  return files.flatMap(([origin, file]) =>
    (file.audits.get(name) ?? []).filter(isWanted).map((entry) => ({ entry, origin })),
  );
}

function versionsOf(entry: Audit | Exemption): VetVersion[] {
  if ("version" in entry) return [entry.version];
  return entry.from === undefined ? [entry.to] : [entry.from, entry.to];
}
