import { SAFE_TO_DEPLOY } from "../criteria.ts";
import type { VetVersion } from "../version.ts";
import type { AuditsFile, ByCrate, CratePolicy, Publisher, Store } from "./model.ts";

export function emptyAudits(): AuditsFile {
  return { criteria: new Map(), wildcardAudits: new Map(), audits: new Map(), trusted: new Map() };
}

export function emptyStore(): Store {
  return {
    config: { defaultCriteria: SAFE_TO_DEPLOY, imports: new Map(), policies: new Map(), exemptions: new Map() },
    audits: emptyAudits(),
    imported: { unpublished: new Map(), publications: new Map(), audits: new Map() },
  };
}

export function entriesOf<T>(entries: ByCrate<T>, name: string): readonly T[] {
  return entries.get(name) ?? [];
}

export function allEntries<T>(entries: ByCrate<T>): T[] {
  return [...entries.values()].flat();
}

export function withEntry<T>(entries: ByCrate<T>, name: string, entry: T): ByCrate<T> {
  return new Map(entries).set(name, [...entriesOf(entries, name), entry]);
}

/** Replaces each crate's entries; a crate that is left with none is dropped. */
export function mapEntries<T, U>(
  entries: ByCrate<T>,
  change: (entries: readonly T[], name: string) => readonly U[],
): Map<string, readonly U[]> {
  const changed = new Map<string, readonly U[]>();
  for (const [name, list] of entries) {
    const result = change(list, name);
    if (result.length > 0) changed.set(name, result);
  }
  return changed;
}

export function policyFor(policies: ByCrate<CratePolicy>, name: string, version: VetVersion): CratePolicy | undefined {
  return policies.get(name)?.find((policy) => policy.version === undefined || policy.version === version);
}

export function policyKey(name: string, { version }: Pick<CratePolicy, "version">): string {
  return version === undefined ? name : `${name}:${version}`;
}

export function describePublisher({ login, name }: Publisher): string {
  return name === undefined ? login : `${name} (${login})`;
}
