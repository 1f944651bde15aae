import { type Criterion, includesAll } from "../criteria.ts";
import { least } from "../order.ts";
import { compareVetVersions, type VetVersion } from "../version.ts";
import type { Step } from "./steps.ts";

/**
 * Which chain of steps is best. `settled` leans on what the store already has, so that a check changes little;
 * `fewest-exemptions` takes a new import over an exemption; `exempting` also widens and adds exemptions, and so
 * always finds a chain.
 */
export type Preference = "settled" | "fewest-exemptions" | "exempting";

/** Steps that lead to a version, in order. */
export interface Chain {
  readonly steps: readonly Step[];
  /** The version at which the chain starts for want of anything better, and which needs a new exemption. */
  readonly exempted?: VetVersion | undefined;
}

/** A chain costs as much as its dearest step. */
const COST = {
  audit: 0,
  privateAudit: 1,
  preferredExemption: 2,
  preferredUnpublished: 3,
  newPublication: 4,
  newImport: 5,
  exemption: 6,
  unpublished: 7,
  newExemption: 8,
} as const;
const EXEMPTION_COSTS: readonly number[] = [COST.preferredExemption, COST.exemption, COST.newExemption];

/** The end of a chain, found by walking back from the wanted version as far as `version`. */
interface Tail {
  readonly version: VetVersion | undefined;
  readonly cost: number;
  readonly length: number;
  /** Absent on the empty tail, and where a new exemption takes its place. */
  readonly step?: Step;
  readonly rank: number;
  readonly rest?: Tail;
}

export function findChain(
  steps: readonly Step[],
  criterion: Criterion,
  target: VetVersion,
  preference: Preference,
): Chain | undefined {
  const open = new Set<Tail>([{ version: target, cost: COST.audit, length: 0, rank: 0 }]);
  const visited = new Set<VetVersion | undefined>();
  for (let tail = least(open, compareTails); tail; tail = least(open, compareTails)) {
    open.delete(tail);
    if (tail.version === undefined) return chainOf(tail);
    if (visited.has(tail.version)) continue;
    visited.add(tail.version);
    const longer = { length: tail.length + 1, rest: tail };
    for (const [rank, step] of steps.entries()) {
      if (step.to !== tail.version || visited.has(step.from) || !isUsable(step, criterion, preference)) continue;
      open.add({ ...longer, version: step.from, cost: Math.max(tail.cost, costOf(step, preference)), step, rank });
    }
    if (preference === "exempting") {
      open.add({ ...longer, version: undefined, cost: COST.newExemption, rank: steps.length });
    }
  }
  return undefined;
}

function isUsable(step: Step, { bit }: Criterion, preference: Preference): boolean {
  return includesAll(step.criteria, bit) || (preference === "exempting" && step.grounds.kind === "exemption");
}

function costOf({ grounds }: Step, preference: Preference): number {
  const isSettled = preference === "settled";
  const isFresh = grounds.entry.isFresh === true;
  switch (grounds.kind) {
    case "audit":
      if (grounds.origin === undefined && !grounds.entry.importable) return COST.privateAudit;
      return isFresh ? COST.newImport : COST.audit;
    case "wildcard":
      if (isFresh) return COST.newImport;
      return grounds.publication.isFresh ? COST.newPublication : COST.audit;
    case "trusted":
      return grounds.publication.isFresh ? COST.newImport : COST.audit;
    case "exemption":
      return isSettled ? COST.preferredExemption : COST.exemption;
    case "unpublished":
      return isSettled === isFresh ? COST.unpublished : COST.preferredUnpublished;
  }
}

/** Ties go to the oldest version, so that an exemption covers as little as it can; then to the shortest chain. */
function compareTails(a: Tail, b: Tail): number {
  return (
    a.cost - b.cost ||
    compareVetVersions(a.version, b.version) ||
    (EXEMPTION_COSTS.includes(a.cost) ? compareVetVersions(a.rest?.version, b.rest?.version) : 0) ||
    a.length - b.length ||
    a.rank - b.rank
  );
}

function chainOf(start: Tail): Chain {
  const steps: Step[] = [];
  for (let tail: Tail | undefined = start; tail; tail = tail.rest) if (tail.step) steps.push(tail.step);
  return { steps, exempted: start.step ? undefined : start.rest?.version };
}
