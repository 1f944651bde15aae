import { memoized } from "../../../base/memoize.ts";
import { type Criteria, type CriteriaSet, includesAll, NO_CRITERIA } from "../criteria.ts";
import type { Node } from "../graph/node.ts";
import { type Assessment, resolve, type Usage, usageOf } from "../resolver/resolve.ts";
import type { Preference } from "../resolver/search.ts";
import { entriesOf, mapEntries } from "../store/entries.ts";
import { compareUnpublished } from "../store/entry-order.ts";
import type { AuditsFile, Exemption, Imported, Store, StoreEntry, Unpublished } from "../store/model.ts";
import type { VetVersion } from "../version.ts";

/** These flags say which of a crate's entries may go if no chain needs them. */
export interface Tidying {
  readonly preference: Preference;
  readonly prunesExemptions: boolean;
  readonly prunesPrivateAudits: boolean;
  readonly prunesImports: boolean;
}

/** Adds to imports.lock what is newly needed, and no more. */
export const RECORD: Tidying = {
  preference: "settled",
  prunesExemptions: false,
  prunesPrivateAudits: false,
  prunesImports: false,
};

export const PRUNE: Tidying = {
  preference: "fewest-exemptions",
  prunesExemptions: true,
  prunesPrivateAudits: true,
  prunesImports: true,
};

export const EXEMPT: Tidying = { ...PRUNE, preference: "exempting" };

/** This applies to a crate that was just certified or trusted. */
export const PRUNE_OWN: Tidying = { ...PRUNE, prunesImports: false };

interface Plan extends Tidying {
  readonly isInGraph: boolean;
  readonly usage: Usage | undefined;
}

/** Leaves out fetched entries that no chain uses, and stored ones as far as `tidyingOf` allows. */
export function tidy(nodes: readonly Node[], store: Store, tidyingOf: (name: string) => Tidying): Store {
  const { criteria, assessments } = resolve(nodes, store);
  const planOf = planner(nodes, assessments, criteria, tidyingOf);

  const audits = mapEntries(store.audits.audits, (list, name) => {
    const { isInGraph, prunesPrivateAudits, usage } = planOf(name);
    if (!isInGraph || !prunesPrivateAudits || !usage) return list;
    // No chain ever uses a violation, but it is never needless.
    return list.filter((entry) => entry.importable || entry.kind === "violation" || usage.entries.has(entry));
  });
  const names = [...store.config.exemptions.keys(), ...assessments.map(({ node }) => node.name)];
  const exemptions = mapEntries(
    new Map(names.map((name) => [name, entriesOf(store.config.exemptions, name)])),
    (list, name) => neededExemptions(list, planOf(name).usage, planOf(name).prunesExemptions, criteria),
  );
  return {
    config: { ...store.config, exemptions },
    audits: { ...store.audits, audits },
    imported: neededImports(store.imported, planOf),
  };
}

function planner(
  nodes: readonly Node[],
  assessments: readonly Assessment[],
  criteria: Criteria,
  tidyingOf: (name: string) => Tidying,
): (name: string) => Plan {
  const versions = new Map(nodes.map(({ name }): [string, Assessment[]] => [name, []]));
  for (const assessment of assessments) versions.get(assessment.node.name)?.push(assessment);
  return memoized((name) => {
    const tidying = tidyingOf(name);
    const usage = usageOf(versions.get(name) ?? [], criteria, tidying.preference);
    return { ...tidying, isInGraph: versions.has(name), usage };
  });
}

function neededImports(imported: Imported, planOf: (name: string) => Plan): Imported {
  const needed = <T extends StoreEntry>(list: readonly T[], name: string): T[] =>
    list.filter((entry) => keepsImport(entry, planOf(name)));
  const neededOf = (file: AuditsFile): AuditsFile => ({
    criteria: file.criteria,
    wildcardAudits: mapEntries(file.wildcardAudits, needed),
    audits: mapEntries(file.audits, (list, name) => {
      const plan = planOf(name);
      return list.filter((entry) => (entry.kind === "violation" && plan.isInGraph) || keepsImport(entry, plan));
    }),
    trusted: new Map(),
  });
  return {
    audits: new Map([...imported.audits].map(([name, file]) => [name, neededOf(file)])),
    publications: mapEntries(imported.publications, needed),
    unpublished: mapEntries(imported.unpublished, (list, name) => {
      const { usage, prunesExemptions } = planOf(name);
      return distinct(list.filter((entry) => keeps(entry, usage, prunesExemptions)));
    }),
  };
}

/** Where a crate's imports change anyway, its needless ones go in the same change. */
function keepsImport(entry: StoreEntry, { usage, prunesImports }: Plan): boolean {
  return keeps(entry, usage, prunesImports || usage?.hasNewImports === true);
}

function keeps(entry: StoreEntry, usage: Usage | undefined, prunes: boolean): boolean {
  return usage?.entries.has(entry) || (!entry.isFresh && (!prunes || !usage));
}

function distinct(entries: readonly Unpublished[]): Unpublished[] {
  return entries.filter(
    (entry, index) => entries.findIndex((other) => compareUnpublished(entry, other) === 0) === index,
  );
}

/** Narrows or widens one crate's exemptions to the criteria for which they are used, and adds the new ones. */
function neededExemptions(
  existing: readonly Exemption[],
  usage: Usage | undefined,
  prunes: boolean,
  criteria: Criteria,
): Exemption[] {
  const created = (version: VetVersion, set: CriteriaSet): Exemption => ({
    version,
    criteria: criteria.namesOf(set),
    suggest: true,
    notes: undefined,
  });
  const kept = existing.flatMap((entry) => {
    const granted = criteria.setOf(entry.criteria);
    const wanted = (usage?.entries.get(entry) ?? NO_CRITERIA) | (prunes && usage ? NO_CRITERIA : granted);
    if (wanted === NO_CRITERIA) return prunes ? [] : [entry];
    if (entry.suggest || includesAll(granted, wanted)) return [{ ...entry, criteria: criteria.namesOf(wanted) }];
    // Nobody agreed to leave the further criteria out of the suggestions.
    return [{ ...entry, criteria: criteria.namesOf(granted) }, created(entry.version, wanted & ~granted)];
  });
  return [...kept, ...[...(usage?.newExemptions ?? [])].map(([version, set]) => created(version, set))];
}
