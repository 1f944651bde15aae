import { Cache } from "../../base/cache/cache.ts";
import { groupBy } from "../../base/group-by.ts";
import { isBuiltInCriterion } from "../../evidence/audits/criteria.ts";
import { dayOf } from "../../evidence/audits/days.ts";
import { nodesOf } from "../../evidence/audits/graph/build.ts";
import { dependentsIn, labelOf, type Node } from "../../evidence/audits/graph/node.ts";
import { sortedNames } from "../../evidence/audits/order.ts";
import type { IdentifiedProblem } from "../../evidence/audits/problem.ts";
import { usageOf, type VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import { shortList } from "../../evidence/audits/short-list.ts";
import type { Exemption, Store } from "../../evidence/audits/store/model.ts";
import { configuredStore, openStore, type StoreOnDisk } from "../../evidence/audits/store/open.ts";
import { ParseCache } from "../../evidence/audits/store/parse-cache.ts";
import { type Diagnostic, type RuleFinding, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutEntry, aboutUse, stated } from "../../policy/diagnostics/identity.ts";
import { labelAt } from "../../policy/diagnostics/labels.ts";
import type { CrateGraph } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CheckOptions } from "../check.ts";
import { vetCodes } from "./codes.ts";
import type { VetConfig } from "./config.ts";
import { judgeStore } from "./verdict.ts";

/** Gives the verdict of `deny vet --locked`: on all features and platforms, whatever `[graph]` says, and from imports.lock. */
export async function checkVet(
  project: Project,
  config: VetConfig,
  { earlierStore }: CheckOptions,
): Promise<Diagnostic[]> {
  const { workspace, environment, graph } = project;
  const cache = new ParseCache(new Cache(environment), workspace.directory);
  const open = (directory: string): StoreOnDisk => openStore(directory, dayOf(environment.now), cache);
  const own = open(configuredStore(workspace, config.storePath));
  const disk = earlierStore === undefined ? own : withoutNewExemptions(own, open(earlierStore));
  const nodes = nodesOf(await project.withAllFeatures(), workspace.overrides);
  const { verdict, findings } = judgeStore({ nodes, disk, isLocked: true, levels: config });
  const findingOf = findingMaker(graph, nodes);
  return [
    ...findings.map((finding) => vetCodes.raise(finding.code, findingOf(finding), finding.severity)),
    ...unusedExemptions(verdict, disk.store).map((problem) =>
      vetCodes.raise("unused-exemption", findingOf(problem), severityOf(config.unusedExemptions)),
    ),
  ];
}

function withoutNewExemptions(disk: StoreOnDisk, earlier: StoreOnDisk): StoreOnDisk {
  const { config, audits } = disk.store;
  const isDefined = (criterion: string): boolean => isBuiltInCriterion(criterion) || audits.criteria.has(criterion);
  const exemptions = [...config.exemptions].map(([name, entries]): [string, Exemption[]] => {
    const known = earlier.store.config.exemptions.get(name) ?? [];
    const kept = known.filter(({ version }) => entries.some((entry) => entry.version === version));
    return [name, kept.map((entry) => ({ ...entry, criteria: entry.criteria.filter(isDefined) }))];
  });
  return { ...disk, store: { ...disk.store, config: { ...config, exemptions: new Map(exemptions) } } };
}

function unusedExemptions({ assessments, criteria }: VetVerdict, { config }: Store): IdentifiedProblem[] {
  const versions = groupBy(assessments, ({ node }) => node.name);
  return [...config.exemptions].flatMap(([name, exemptions]) => {
    const usage = usageOf(versions.get(name) ?? [], criteria, "fewest-exemptions");
    return exemptions
      .filter((exemption) => usage && !usage.entries.has(exemption))
      .map(({ version, place }) => ({
        message: `no crate needs the exemption of ${name} ${version}`,
        place,
        details: [name, version],
        remedy: "remove it with `deny vet prune`",
      }));
  });
}

/** Ties problems to the crates of the run's graph, which may be narrower than the one that is vetted. */
function findingMaker(graph: CrateGraph, nodes: readonly Node[]): (problem: IdentifiedProblem) => RuleFinding {
  let dependents: ReadonlyMap<Node, readonly Node[]> | undefined;
  return ({ message, place, related, notes = [], remedy, node, details, facts = [] }) => {
    const labels = [...labelAt(place, ""), ...(related ? [related] : [])];
    if (!node) return { message, identity: aboutEntry(undefined, { details, facts }), labels, notes, remedy };
    const { version, source } = node.package;
    const crate = graph.named(node.name).find((each) => each.version === version && each.source.id === source.id);
    if (crate)
      return { message, identity: aboutUse(crate, { details, facts }), labels, notes, remedy, subjects: [{ crate }] };
    dependents ??= dependentsIn(nodes);
    const names = sortedNames((dependents.get(node) ?? []).map(({ name }) => name));
    const users = shortList(names, 80);
    const uses = names.map((name) => stated(["dependent", name], `'${name}' depends on it`));
    const identity = aboutCrate(node.package, { details: [labelOf(node), ...details], facts: [...facts, ...uses] });
    const scope = "the other checks do not see this crate, but vetting covers every member, feature and platform";
    return { message, identity, labels, notes: [...notes, ...(users ? [`used by ${users}`] : []), scope], remedy };
  };
}
