import type { LockedPackage } from "../cargo/lockfile.ts";
import type { Overrides } from "../cargo/overrides.ts";
import { matchesPackageIdSpec } from "../cargo/package-id-spec.ts";
import { areCompatible } from "../cargo/version.ts";
import type { Activation } from "./activation.ts";
import type { LockedGraph, LockedNode } from "./locked-graph.ts";

/** Checks what needs no index: the members' own dependencies, patches and replacements. */
export function checkLocalFit(graph: LockedGraph): void {
  const { overrides } = graph.workspace;
  checkCompatibleVersions(graph);
  checkPatches(graph, overrides);
  checkReplacements(graph, overrides);
  for (const member of graph.members) {
    const bound = member.declarations.map((declaration) => graph.bind(member, declaration));
    checkEdges(graph, member, new Set(bound), ({ source }) => source === undefined);
  }
}

/** With every feature of every member on, Cargo must arrive at exactly what the lockfile lists. */
export function checkWholeFit(graph: LockedGraph, activation: Activation): void {
  for (const member of graph.members) activation.requestMember(member, [...member.features.keys()]);
  const needed = new Set<LockedPackage>();
  const isGone = goneTest(graph, activation);
  activation.packages.forEach(({ node, targets }) => {
    const used = new Set<LockedPackage>();
    targets.forEach((target) => void used.add(target.node.locked));
    checkEdges(graph, node, used, isGone);
    needed.add(node.locked);
  });
  const isNeeded = (locked: LockedPackage): boolean => needed.has(locked.replacement ?? locked);
  const surplus = graph.lockfile.packages.find((locked) => !isNeeded(locked) && !isGone(locked));
  if (surplus) throw graph.outOfDate(`it lists ${surplus.name} ${surplus.version}, which nothing needs`, surplus.place);
}

type EntryTest = (locked: LockedPackage) => boolean;

/** Cargo passes over the entry of a path package that no manifest leads to any more, also under `--locked`. */
function goneTest(graph: LockedGraph, activation: Activation): EntryTest {
  const { patches, replacements } = graph.workspace.overrides;
  const declared = [...patches.filter(({ overriddenBy }) => !overriddenBy), ...replacements].map(
    ({ dependency }) => dependency,
  );
  const names = new Set(declared.flatMap(({ name, source }) => (source?.kind === "path" ? name : [])));
  activation.packages.forEach(({ node: { locked, declarations } }) => {
    if (locked.source) return;
    names.add(locked.name);
    for (const { name, source } of declarations) if (source?.kind === "path") names.add(name);
  });
  return ({ name, source }) => !source && !names.has(name);
}

/** From one source Cargo takes one version of each compatible range. A bad merge can leave two. */
function checkCompatibleVersions(graph: LockedGraph): void {
  for (const locked of graph.lockfile.packages) {
    const { name, version, source, place } = locked;
    const twin =
      source &&
      graph
        .lockedNamed(name)
        .find((other) => other !== locked && other.source?.id === source.id && areCompatible(other.version, version));
    if (twin) throw graph.outOfDate(`it lists ${name} ${version} and ${twin.version}, where Cargo takes one`, place);
  }
}

function checkEdges(
  graph: LockedGraph,
  node: LockedNode,
  used: ReadonlySet<LockedPackage>,
  isIgnored: EntryTest,
): void {
  const surplus = node.locked.dependencies.find(
    (locked) => !used.has(locked) && !used.has(locked.replacement ?? locked) && !isIgnored(locked),
  );
  if (!surplus) return;
  const { name, version, place } = node.locked;
  throw graph.outOfDate(`${name} ${version} no longer needs ${surplus.name} ${surplus.version}`, place);
}

/** Cargo records every patch: as a package if it is used, under `[[patch.unused]]` if not. */
function checkPatches(graph: LockedGraph, { patches }: Overrides): void {
  const { unusedPatches } = graph.lockfile;
  const recorded = new Set<LockedPackage>();
  for (const { dependency, place, overriddenBy } of patches) {
    const { source, name } = dependency;
    if (overriddenBy || !source) continue;
    const entries = [...graph.lockedNamed(name), ...unusedPatches].filter((locked) =>
      graph.provides(locked, dependency, source),
    );
    if (entries.length === 0) throw graph.outOfDate(`it does not record the patch for ${name}`, place);
    for (const entry of entries) recorded.add(entry);
  }
  const isLocal = (name: string): boolean =>
    graph.lockedNamed(name).some(({ source }) => !source) ||
    patches.some(
      ({ dependency, overriddenBy }) => !overriddenBy && dependency.name === name && dependency.source?.kind === "path",
    );
  // As with packages, Cargo passes over the record of a path that is gone.
  const surplus = unusedPatches.find((locked) => !recorded.has(locked) && (locked.source || isLocal(locked.name)));
  if (surplus) throw graph.outOfDate(`it records a patch for ${surplus.name} that is gone`, surplus.place);
}

function checkReplacements(graph: LockedGraph, { replacements }: Overrides): void {
  for (const locked of graph.lockfile.packages) {
    const { name, version, source, replacement } = locked;
    const entry =
      source && replacements.find(({ replaced }) => matchesPackageIdSpec(replaced, { name, version, source }));
    if (!entry && !replacement) continue;
    const wanted = entry?.dependency.source;
    if (entry && wanted && replacement && graph.provides(replacement, entry.dependency, wanted)) continue;
    throw graph.outOfDate(`it does not agree with [replace] on ${name} ${version}`, entry?.place ?? locked.place);
  }
}
