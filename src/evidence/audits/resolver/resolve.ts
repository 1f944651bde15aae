import { Criteria, type CriteriaSet, NO_CRITERIA } from "../criteria.ts";
import { labelOf, type Node, needsAudits } from "../graph/node.ts";
import type { IdentifiedProblem } from "../problem.ts";
import { mapEntries } from "../store/entries.ts";
import type { Store, StoreEntry } from "../store/model.ts";
import type { VetVersion } from "../version.ts";
import { type Conflict, conflictsFor, denies, violationsOf } from "./conflicts.ts";
import { requirementsOf } from "./requirements.ts";
import { type Chain, findChain, type Preference } from "./search.ts";
import { type AuditStep, stepsFor } from "./steps.ts";

/** An assessment is the result for one third-party package. */
export interface Assessment {
  readonly node: Node;
  readonly required: CriteriaSet;
  readonly steps: readonly AuditStep[];
  /** No chain of steps leads to these required criteria. */
  readonly missing: CriteriaSet;
  /** The status says how far the chains depend on exemptions. */
  readonly status: "audited" | "partly-audited" | "exempted";
  readonly conflicts: readonly Conflict[];
}

export interface VetVerdict {
  /** A conflict outranks a missing audit. */
  readonly conclusion: "success" | "unvetted" | "conflict";
  readonly criteria: Criteria;
  /** The assessments are in graph order. */
  readonly assessments: readonly Assessment[];
}

export function resolve(nodes: readonly Node[], store: Store): VetVerdict {
  const criteria = new Criteria(store.audits.criteria);
  const requirements = requirementsOf(nodes, store.config.policies, criteria);
  const assessments = nodes
    .filter((node) => needsAudits(node, store.config.policies))
    .map((node) => assess(node, requirements.get(node) ?? NO_CRITERIA, store, criteria));
  if (assessments.some(({ conflicts }) => conflicts.length > 0))
    return { conclusion: "conflict", criteria, assessments };
  return { conclusion: assessments.some(isUnvetted) ? "unvetted" : "success", criteria, assessments };
}

export function isUnvetted({ missing }: Assessment): boolean {
  return missing !== NO_CRITERIA;
}

/** Drops the exemptions and the entries for unpublished versions that audits are meant to replace. */
export function withoutProvisionalEntries(store: Store, hasFreshImports: boolean): Store {
  const exemptions = mapEntries(store.config.exemptions, (list) => list.filter(({ suggest }) => !suggest));
  const unpublished = mapEntries(store.imported.unpublished, (list) =>
    list.filter(({ isFresh }) => isFresh || !hasFreshImports),
  );
  return { ...store, config: { ...store.config, exemptions }, imported: { ...store.imported, unpublished } };
}

function assess(node: Node, required: CriteriaSet, store: Store, criteria: Criteria): Assessment {
  const steps = stepsFor(store, criteria, node.name);
  const chains: Chain[] = [];
  let missing = NO_CRITERIA;
  for (const criterion of criteria.members(required)) {
    const chain = findChain(steps, criterion, node.version, "settled");
    if (chain) chains.push(chain);
    else missing |= criterion.bit;
  }
  const conflicts = conflictsFor(store, criteria, node.name);
  return { node, required, steps, missing, status: statusOf(chains), conflicts };
}

function statusOf(chains: readonly Chain[]): Assessment["status"] {
  const isExemption = (step: AuditStep): boolean => step.grounds.kind === "exemption";
  const isProvisional = (step: AuditStep): boolean => isExemption(step) || step.grounds.kind === "unpublished";
  if (!chains.some(({ steps }) => steps.some(isExemption))) return "audited";
  return chains.some(({ steps }) => steps.every(isProvisional)) ? "exempted" : "partly-audited";
}

/** Finds violations of versions that pass anyway, since only audits and exemptions can conflict with a violation. */
export function overlookedViolations({ assessments, criteria }: VetVerdict, store: Store): IdentifiedProblem[] {
  return assessments
    .filter((assessment) => assessment.conflicts.length === 0 && !isUnvetted(assessment))
    .flatMap(({ node, required }) =>
      violationsOf(store, node.name)
        .filter(({ entry }) => denies(entry, node.version, required, criteria))
        .map(({ entry, origin }) => ({
          message: `${labelOf(node)} passes without an audit of its own, though ${origin === undefined ? "this project" : `'${origin}'`} has recorded a violation against it`,
          place: entry.place,
          notes: entry.notes === undefined ? [] : [entry.notes],
          remedy: "move to another version, or end the wildcard audit or trusted entry before this release",
          node,
          details: [entry.versions, origin ?? ""],
        })),
    );
}

/** The best chains of one crate's versions rest on these entries. */
export interface Usage {
  /** Each entry maps to the criteria for which it is needed. */
  readonly entries: ReadonlyMap<StoreEntry, CriteriaSet>;
  readonly newExemptions: ReadonlyMap<VetVersion, CriteriaSet>;
  /** The entries include an audit or publication that imports.lock does not have yet. */
  readonly hasNewImports: boolean;
}

/** The result is undefined if a version fails, since it is then unknown which entries matter. */
export function usageOf(
  versions: readonly Assessment[],
  criteria: Criteria,
  preference: Preference,
): Usage | undefined {
  if (versions.some(({ conflicts }) => conflicts.length > 0)) return undefined;
  const entries = new Map<StoreEntry, CriteriaSet>();
  const newExemptions = new Map<VetVersion, CriteriaSet>();
  for (const { node, required, steps } of versions) {
    for (const criterion of criteria.strongest(required)) {
      const chain = findChain(steps, criterion, node.version, preference);
      if (!chain) return undefined;
      if (chain.exempted !== undefined) include(newExemptions, chain.exempted, criterion.bit);
      for (const entry of chain.steps.flatMap(entriesBehind)) include(entries, entry, criterion.bit);
    }
  }
  const hasNewImports = [...entries.keys()].some((entry) => entry.isFresh && !("auditedAs" in entry));
  return { entries, newExemptions, hasNewImports };
}

function entriesBehind({ grounds }: AuditStep): StoreEntry[] {
  return "publication" in grounds ? [grounds.entry, grounds.publication] : [grounds.entry];
}

function include<Key>(sets: Map<Key, CriteriaSet>, key: Key, more: CriteriaSet): void {
  sets.set(key, (sets.get(key) ?? NO_CRITERIA) | more);
}
