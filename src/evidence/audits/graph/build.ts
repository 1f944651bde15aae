import { isInside } from "../../../base/files/paths.ts";
import { compareText } from "../../../base/ordering.ts";
import type { KeyPlace } from "../../../base/place.ts";
import type { Overrides } from "../../../project/cargo/overrides.ts";
import type { DependencyKind, Package } from "../../../project/cargo/package.ts";
import { CRATES_IO_INDEX, isCratesIo } from "../../../project/cargo/source.ts";
import type { Link, Resolution, ResolvedPackage } from "../../../project/graph/resolution.ts";
import { compareVetVersions, vetVersionOf } from "../version.ts";
import type { Node } from "./node.ts";

type MutableNode = { -readonly [Key in keyof Node]: Key extends DependencyKind ? MutableNode[] : Node[Key] };

/** Lists the packages to vet, ordered by name and version. */
export function nodesOf({ packages }: Resolution, overrides: Overrides): Node[] {
  const drafts = new Map(packages.map((resolved) => [resolved, unlinked(resolved)]));
  drafts.forEach((draft, resolved) => {
    for (const link of resolved.links) {
      const target = drafts.get(link.to);
      if (!target) continue;
      connect(draft, target, link);
      if (isDiverted(resolved, link)) target.override = overrideOf(link.to, overrides) ?? link.to.lockPlace;
    }
  });
  const nodes = [...drafts.values()];
  markReach(nodes);
  return nodes.sort((a, b) => compareText(a.name, b.name) || compareVetVersions(a.version, b.version));
}

function unlinked(resolved: ResolvedPackage): MutableNode {
  const { name, isMember, lockPlace } = resolved;
  return {
    package: resolved,
    name,
    version: vetVersionOf(resolved),
    lockPlace,
    isMember,
    isRoot: isMember,
    isDevOnly: true,
    override: undefined,
    normal: [],
    build: [],
    dev: [],
  };
}

function connect(from: MutableNode, to: MutableNode, { declarations }: Link): void {
  for (const { kind } of declarations) {
    if ((kind !== "dev" || from.isMember) && from[kind].at(-1) !== to) from[kind].push(to);
  }
}

/** Tells whether a dependency on crates.io was resolved to another source. */
function isDiverted(dependent: Package, { to, declarations }: Link): boolean {
  return !isCratesIo(to.source) && declarations.some(({ source = dependent.source }) => isCratesIo(source));
}

function markReach(nodes: readonly MutableNode[]): void {
  const reached = new Set(nodes.filter(({ isMember }) => isMember));
  for (const node of reached) {
    node.isDevOnly = false;
    for (const dependency of node.normal.concat(node.build)) {
      dependency.isRoot = false;
      reached.add(dependency);
    }
  }
}

function overrideOf({ name, source }: Package, { patches, replacements, paths }: Overrides): KeyPlace | undefined {
  const override =
    paths.find(({ directory }) => source.kind === "path" && isInside(directory, source.directory)) ??
    patches.find((patch) => patch.patchedUrl === CRATES_IO_INDEX && patch.dependency.name === name) ??
    replacements.find(({ replaced }) => replaced.name === name);
  return override?.place;
}
