import type { Criteria, CriteriaSet } from "../criteria.ts";
import { entriesOf } from "../store/entries.ts";
import type {
  Audit,
  AuditsFile,
  Exemption,
  Publication,
  Store,
  TrustEntry,
  Unpublished,
  WildcardAudit,
} from "../store/model.ts";
import type { VetVersion } from "../version.ts";

/** The project's own entries have no import name. */
export type ImportName = string | undefined;

export type Grounds =
  | { readonly kind: "audit"; readonly entry: Audit; readonly origin: ImportName }
  | {
      readonly kind: "wildcard";
      readonly entry: WildcardAudit;
      readonly origin: ImportName;
      readonly publication: Publication;
    }
  | { readonly kind: "trusted"; readonly entry: TrustEntry; readonly publication: Publication }
  | { readonly kind: "exemption"; readonly entry: Exemption }
  | { readonly kind: "unpublished"; readonly entry: Unpublished };

/** A step says that `to` meets the criteria if `from` does, or outright if there is no `from`. */
export interface AuditStep {
  readonly from: VetVersion | undefined;
  readonly to: VetVersion;
  readonly criteria: CriteriaSet;
  readonly grounds: Grounds;
}

/** The project's own audits come first, then each import's. */
export function auditsFilesOf(store: Store): [ImportName, AuditsFile][] {
  return [[undefined, store.audits], ...store.imported.audits];
}

/** Lists all that the store says in favour of a crate. Of two equally good steps, the search takes the earlier. */
export function stepsFor(store: Store, criteria: Criteria, name: string): AuditStep[] {
  const steps: AuditStep[] = [];
  const add = (from: VetVersion | undefined, to: VetVersion, grounds: Grounds): void => {
    const met = grounds.kind === "unpublished" ? criteria.everything : criteria.setOf(grounds.entry.criteria);
    steps.push({ from, to, criteria: met, grounds });
  };
  const publications = entriesOf(store.imported.publications, name);
  const addCovered = (entry: TrustEntry, groundsOf: (publication: Publication) => Grounds): void => {
    for (const publication of publications) {
      if (covers(entry, publication)) add(undefined, publication.version, groundsOf(publication));
    }
  };
  const addAudits = (file: AuditsFile, origin: ImportName): void =>
    file.audits.get(name)?.forEach((entry) => {
      if (entry.kind === "audit") add(entry.from, entry.to, { kind: "audit", entry, origin });
    });
  const addWildcards = (file: AuditsFile, origin: ImportName): void =>
    file.wildcardAudits.get(name)?.forEach((entry) => {
      addCovered(entry, (publication) => ({ kind: "wildcard", entry, origin, publication }));
    });

  addAudits(store.audits, undefined);
  store.imported.audits.forEach(addAudits);
  addWildcards(store.audits, undefined);
  store.imported.audits.forEach(addWildcards);
  for (const entry of entriesOf(store.audits.trusted, name)) {
    addCovered(entry, (publication) => ({ kind: "trusted", entry, publication }));
  }
  for (const entry of entriesOf(store.config.exemptions, name)) {
    add(undefined, entry.version, { kind: "exemption", entry });
  }
  for (const entry of entriesOf(store.imported.unpublished, name)) {
    add(entry.auditedAs, entry.version, { kind: "unpublished", entry });
  }
  return steps;
}

function covers({ publisher, start, end }: TrustEntry, { publisher: { id }, when }: Publication): boolean {
  return id === publisher && start <= when && when < end;
}
