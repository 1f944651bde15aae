import { groupBy } from "../../../base/group-by.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { type Diagnostic, type Level, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { stated } from "../../../policy/diagnostics/identity.ts";
import { keyLabel } from "../../../policy/diagnostics/labels.ts";
import { patchUrlOf } from "../../../project/cargo/overrides.ts";
import type { Dependency, Package } from "../../../project/cargo/package.ts";
import type { GitReference } from "../../../project/cargo/source.ts";
import { fitsRequirement } from "../../../project/graph/locked-graph.ts";
import type { Project } from "../../../project/graph/project.ts";
import { sourcesCodes } from "../codes.ts";
import { aboutOverride, type ResolvedPatch, subjectsFor } from "./resolved-patch.ts";

interface GitRequest {
  readonly dependent: string;
  readonly declaration: Dependency;
  readonly url: string;
  readonly reference: string;
  readonly isLocal: boolean;
}

export function checkAmbiguousPatches(project: Project, patches: readonly ResolvedPatch[], level: Level): Diagnostic[] {
  if (level === "allow" || patches.length === 0) return [];
  const requests = groupBy(gitRequests(project), ({ declaration }) => declaration.name);
  return patches.flatMap(({ dependency, offered, isUsed, patchedUrl, place }) => {
    if (!offered || !isUsed) return [];
    const matched = (requests.get(dependency.name) ?? []).filter(
      ({ url, declaration }) => url === patchedUrl && fitsRequirement(offered.version, declaration),
    );
    const byReference = [...groupBy(matched, ({ reference }) => reference)];
    if (byReference.length < 2) return [];
    const subjects = subjectsFor(project.graph, dependency);
    const facts = matched.map(({ dependent, reference }) =>
      stated([dependent, reference], `'${dependent}' asks for ${reference}`),
    );
    const finding = {
      message: `the patch for '${dependency.name}' matches ${byReference.length} references of ${displayUrl(patchedUrl)}`,
      identity: aboutOverride(place, subjects, ...facts),
      subjects,
      labels: [
        keyLabel(place, "stands in for all of them"),
        ...byReference.flatMap(([reference, group]) => {
          const origin = group.find(({ isLocal }) => isLocal)?.declaration.origin;
          return origin ? keyLabel(origin.inheritedFrom ?? origin.place, `asks for ${reference}`) : [];
        }),
      ],
      notes: byReference.map(
        ([reference, group]) => `${reference}: ${[...new Set(group.map(({ dependent }) => dependent))].join(", ")}`,
      ),
      remedy: "make the dependents agree on one reference",
    };
    return sourcesCodes.raise("ambiguous-patch", finding, severityOf(level));
  });
}

/** Lists all that the members declare, since Cargo locks it all, and what the graph's other crates use. */
function gitRequests({ workspace, graph }: Project): GitRequest[] {
  return [
    ...workspace.members.flatMap(({ name, dependencies }) => dependencies.flatMap((each) => requestOf(name, each))),
    ...graph.crates
      .filter(({ isMember }) => !isMember)
      .flatMap(({ name, source, dependencies }) =>
        dependencies.flatMap(({ declaration }) => requestOf(name, declaration, source)),
      ),
  ];
}

function requestOf(dependent: string, declaration: Dependency, home?: Package["source"]): GitRequest[] {
  const isLocal = !home || home.kind === "path";
  // A path in a git package leads to the same reference of the same repository.
  const source = declaration.source?.kind === "path" && !isLocal ? home : declaration.source;
  if (source?.kind !== "git") return [];
  return [{ dependent, declaration, url: patchUrlOf(source), reference: describe(source.reference), isLocal }];
}

function describe(reference: GitReference): string {
  return reference.kind === "default" ? "the default branch" : `${reference.kind} '${reference.name}'`;
}
