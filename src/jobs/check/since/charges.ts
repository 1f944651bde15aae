import { displayUrl } from "../../../base/net/address.ts";
import type { Diagnostic, Severity } from "../../../policy/diagnostics/diagnostic.ts";
import type { Fact, UseLimits } from "../../../policy/diagnostics/identity.ts";
import type { DependencyKind, Package } from "../../../project/cargo/package.ts";
import type { Crate, CrateGraph } from "../../../project/graph/crate.ts";
import { traceMemberUses } from "../../../project/graph/member-uses.ts";

/** A charge is one thing that a finding holds against the project. */
export interface Charge {
  /** The id is the same in every checkout and at every revision. */
  readonly id: string;
  /** Weights start at 1. A charge covers those of its id that weigh no more. */
  readonly weight: number;
  readonly description: string;
}

export type Charges = ReadonlyMap<string, Charge>;

const SEVERITY_WEIGHT: Readonly<Record<Severity, number>> = { help: 1, note: 1, bug: 1, warning: 2, error: 3 };
const KIND_WEIGHT: Readonly<Record<DependencyKind, number>> = { dev: 1, build: 2, normal: 3 };
const PURPOSE: Readonly<Record<DependencyKind, string>> = {
  dev: "for tests",
  build: "to build",
  normal: "at run time",
};

/** Spells out the facts that the rules declare, for the findings of one graph. */
export function chargesIn(graph: CrateGraph): (diagnostic: Diagnostic) => Charges {
  const usesOver = traceMemberUses(graph);

  function* useCharges(crate: Crate, { edges = crate.dependents, counts }: UseLimits): Generator<Charge> {
    const [id, title] = [idOf(crate), titleOf(crate)];
    if (isPatchedCopy(crate)) {
      yield {
        id: `package ${id} ${crate.version}`,
        weight: 1,
        description: `the copy of ${title} is of ${crate.version}`,
      };
    }
    for (const edge of edges) {
      const uses = usesOver(edge).filter(({ member, kind }) => counts?.(member, kind, edge) ?? true);
      const { name } = edge.from;
      for (const { member, kind } of uses) {
        const [weight, purpose] = [KIND_WEIGHT[kind], PURPOSE[kind]];
        yield { id: `dependent ${name} ${id}`, weight, description: `'${name}' depends on ${title} ${purpose}` };
        const description = `the member '${member.name}' needs ${title} ${purpose}`;
        yield { id: `member ${member.name} ${id}`, weight, description };
      }
    }
  }

  function chargesOf(fact: Fact): Iterable<Charge> {
    switch (fact.kind) {
      case "package":
        return [{ id: `package ${idOf(fact.package)}`, weight: 1, description: describePackage(fact.package) }];
      case "uses":
        return useCharges(fact.crate, fact);
      case "feature":
        return featureCharges(fact.crate, fact.feature);
      case "stated":
        return [{ id: JSON.stringify(fact.values), weight: 1, description: fact.description }];
    }
  }

  return ({ severity, identity }) => {
    const level = { id: "level", weight: SEVERITY_WEIGHT[severity], description: `its level is ${severity}` };
    const charges = new Map<string, Charge>([[level.id, level]]);
    for (const fact of identity?.facts ?? []) {
      for (const charge of chargesOf(fact)) {
        if (charge.weight > (charges.get(charge.id)?.weight ?? 0)) charges.set(charge.id, charge);
      }
    }
    return charges;
  };
}

function featureCharges(crate: Crate, feature: string): Charge[] {
  const leadsToFeature = new Set([feature]);
  for (const each of leadsToFeature) {
    for (const name of crate.enabledFeatures)
      if (crate.declaredFeatures.get(name)?.includes(each)) leadsToFeature.add(name);
  }
  return crate.dependents
    .filter(({ features, forwardedFeatures }) =>
      [...features, ...forwardedFeatures].some((each) => leadsToFeature.has(each)),
    )
    .map(({ from }) => ({
      id: `feature ${from.name} ${feature}`,
      weight: 1,
      description: `'${from.name}' switches on the feature '${feature}' of ${titleOf(crate)}`,
    }));
}

/** A local crate that stands in for another's is not the user's own, so its version counts. */
function isPatchedCopy({ source, isRoot, dependents }: Crate): boolean {
  return source.kind === "path" && !isRoot && dependents.some(({ declaration }) => declaration.source?.kind !== "path");
}

function idOf({ name, version, source, checksum = "" }: Package): string {
  if (source.kind === "path") return name;
  return `${name} ${version} ${source.id} ${source.kind === "git" ? source.commit : checksum}`;
}

function titleOf({ name, version, source }: Package): string {
  return source.kind === "path" ? `'${name}'` : `${name} ${version}`;
}

function describePackage(crate: Package): string {
  const { source } = crate;
  if (source.kind === "path") return `${titleOf(crate)} is a local crate`;
  if (source.kind === "git") return `${titleOf(crate)} is locked at ${displayUrl(source.url)}#${source.commit}`;
  return `${titleOf(crate)} is locked${source.isCratesIo ? "" : ` from ${displayUrl(source.url)}`}`;
}
