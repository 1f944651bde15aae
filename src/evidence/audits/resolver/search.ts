import { type Criterion, includesAll } from "../criteria.ts";
import { compareVetVersions, type VetVersion } from "../version.ts";
import type { AuditStep } from "./steps.ts";

/**
 * The preference decides which chain is best. `settled` favours what the store already has, so a check changes little.
 * `fewest-exemptions` takes a new import over an exemption. `exempting` also widens and adds exemptions, and so always
 * finds a chain.
 */
export type Preference = "settled" | "fewest-exemptions" | "exempting";

/** A chain lists the steps that lead to a version, in order. */
export interface Chain {
  readonly steps: readonly AuditStep[];
  /** If the chain needs a new exemption, it starts at this version. */
  readonly exempted: VetVersion | undefined;
}

/** A chain costs as much as its most expensive step. */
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

/** A tail is the end of a chain, found by walking back from the wanted version as far as `version`. */
interface Tail {
  readonly version: VetVersion | undefined;
  readonly cost: number;
  readonly length: number;
  /** The step is absent on the empty tail, and where a new exemption takes its place. */
  readonly step: AuditStep | undefined;
  readonly rank: number;
  readonly rest: Tail | undefined;
}

export function findChain(
  steps: readonly AuditStep[],
  criterion: Criterion,
  target: VetVersion,
  preference: Preference,
): Chain | undefined {
  const usable = steps.filter((step) => isUsable(step, criterion, preference));
  // Most versions have a step of their own that nothing can beat.
  const direct = usable.find((step) => step.to === target && !step.from && costOf(step, preference) === COST.audit);
  return direct ? { steps: [direct], exempted: undefined } : search(usable, target, preference);
}

function search(steps: readonly AuditStep[], target: VetVersion, preference: Preference): Chain | undefined {
  const open: Tail[] = [{ version: target, cost: COST.audit, length: 0, step: undefined, rank: 0, rest: undefined }];
  const visited = new Set<VetVersion | undefined>();
  for (let next = open.pop(); next; next = open.sort(bestLast).pop()) {
    const rest = next;
    if (rest.version === undefined) return chainOf(rest);
    if (visited.has(rest.version)) continue;
    visited.add(rest.version);
    const length = rest.length + 1;
    steps.forEach((step, rank) => {
      if (step.to !== rest.version || visited.has(step.from)) return;
      open.push({ version: step.from, cost: Math.max(rest.cost, costOf(step, preference)), length, step, rank, rest });
    });
    if (preference === "exempting") {
      open.push({ version: undefined, cost: COST.newExemption, length, step: undefined, rank: steps.length, rest });
    }
  }
  return undefined;
}

function isUsable(step: AuditStep, { bit }: Criterion, preference: Preference): boolean {
  return includesAll(step.criteria, bit) || (preference === "exempting" && step.grounds.kind === "exemption");
}

function costOf({ grounds }: AuditStep, preference: Preference): number {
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
function bestLast(b: Tail, a: Tail): number {
  return (
    a.cost - b.cost ||
    compareVetVersions(a.version, b.version) ||
    (EXEMPTION_COSTS.includes(a.cost) ? compareVetVersions(a.rest?.version, b.rest?.version) : 0) ||
    a.length - b.length ||
    a.rank - b.rank
  );
}

function chainOf(start: Tail): Chain {
  const steps: AuditStep[] = [];
  for (let tail: Tail | undefined = start; tail; tail = tail.rest) if (tail.step) steps.push(tail.step);
  return { steps, exempted: start.step ? undefined : start.rest?.version };
}

/** An audit from any version of the first set to any of the second would complete a chain. */
export interface Gap {
  /** These versions meet the criterion. The set includes `undefined`, from which a full audit starts. */
  readonly vetted: ReadonlySet<VetVersion | undefined>;
  /** The set holds the wanted version, and those from which audits lead to it. */
  readonly leading: ReadonlySet<VetVersion>;
}

export function gapIn(steps: readonly AuditStep[], { bit }: Criterion, target: VetVersion): Gap {
  const usable = steps.filter((step) => includesAll(step.criteria, bit));
  const vetted = new Set<VetVersion | undefined>([undefined]);
  for (const version of vetted) for (const step of usable) if (step.from === version) vetted.add(step.to);
  const leading = new Set([target]);
  for (const version of leading)
    for (const step of usable) if (step.to === version && step.from) leading.add(step.from);
  return { vetted, leading };
}
