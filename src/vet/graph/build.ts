import type { Overrides } from "../../cargo/overrides.ts";
import type { DependencyKind, Package } from "../../cargo/package.ts";
import { CRATES_IO_INDEX, type Source } from "../../cargo/source.ts";
import { isInside } from "../../files/safe-path.ts";
import type { Resolution, ResolvedPackage } from "../../graph/resolution.ts";
import { compareText } from "../../ordering.ts";
import type { KeyPlace } from "../../toml/place.ts";
import { compareVetVersions, vetVersionOf } from "../version.ts";
import { type Node, nonDevDependencies } from "./node.ts";

type Draft = { -readonly [Key in keyof Node]: Node[Key] };

/** The packages to vet, by name and version. */
export function nodesOf({ packages }: Resolution, overrides: Overrides): Node[] {
  const drafts = new Map(packages.map((resolved) => [resolved, unlinked(resolved)]));
  for (const [resolved, draft] of drafts) {
    const dependencies = (kind: DependencyKind): Node[] =>
      resolved.links.flatMap(
        ({ to, declarations }) => (declarations.some((each) => each.kind === kind) && drafts.get(to)) || [],
      );
    draft.normal = dependencies("normal");
    draft.build = dependencies("build");
    if (resolved.isMember) draft.dev = dependencies("dev");
    for (const { to, declarations } of resolved.links) {
      const target = drafts.get(to);
      if (!target || isCratesIo(to.source)) continue;
      if (declarations.some(({ source = resolved.source }) => isCratesIo(source)))
        target.override = overrideOf(to, overrides) ?? to.lockPlace;
    }
  }
  const nodes = [...drafts.values()];
  markReach(nodes);
  return nodes.sort((a, b) => compareText(a.name, b.name) || compareVetVersions(a.version, b.version));
}

function unlinked(resolved: ResolvedPackage): Draft {
  const { name, isMember, lockPlace } = resolved;
  const version = vetVersionOf(resolved);
  const role = { isMember, isRoot: isMember, isDevOnly: true, override: undefined };
  return { package: resolved, name, version, lockPlace, ...role, normal: [], build: [], dev: [] };
}

function markReach(nodes: readonly Draft[]): void {
  const reached = new Set(nodes.filter(({ isMember }) => isMember));
  for (const node of reached) {
    node.isDevOnly = false;
    const dependencies: readonly Draft[] = nonDevDependencies(node);
    for (const dependency of dependencies) {
      dependency.isRoot = false;
      reached.add(dependency);
    }
  }
}

function isCratesIo(source: Source): boolean {
  return source.kind === "registry" && source.isCratesIo;
}

function overrideOf({ name, source }: Package, { patches, replacements, paths }: Overrides): KeyPlace | undefined {
  const override =
    paths.find(({ directory }) => source.kind === "path" && isInside(directory, source.directory)) ??
    patches.find((patch) => patch.patchedUrl === CRATES_IO_INDEX && patch.dependency.name === name) ??
    replacements.find(({ replaced }) => replaced.name === name);
  return override?.place;
}
