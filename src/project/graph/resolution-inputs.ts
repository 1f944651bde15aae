import type { Dependency } from "../cargo/package.ts";
import type { Workspace } from "../cargo/workspace.ts";
import { loadTargetFilter } from "./build-graph.ts";
import type { LockedNode } from "./locked-graph.ts";
import type { GraphOptions, ProjectBase } from "./project.ts";
import { selectRoots } from "./roots.ts";

/** The type makes sure that a new option is not forgotten. */
export async function describeOptions(project: ProjectBase, options: GraphOptions): Promise<string> {
  const { workspace, exclude, features, allFeatures, noDefaultFeatures, excludeDev, excludeUnpublished } = options;
  const filter = await loadTargetFilter(options);
  const targets = filter?.targetsOf(project, options);
  const all: Record<Exclude<keyof GraphOptions, "exact" | "host" | "targetsArePolicy" | "dropsEdge">, unknown> = {
    workspace,
    targets,
    exclude,
    features,
    allFeatures,
    noDefaultFeatures,
    excludeDev,
    excludeUnpublished,
  };
  return JSON.stringify([all, filter?.soleTarget(project, options)]);
}

/** Describes every input of resolution besides the lockfile and the options. */
export function describeInputs(workspace: Workspace, nodes: readonly LockedNode[], options: GraphOptions): string {
  const { current, members, resolver, overrides } = workspace;
  return JSON.stringify([
    resolver,
    current?.directory,
    [members, selectRoots(workspace, options)].map((manifests) => manifests.map(({ directory }) => directory)),
    overrides.patches.map((patch) => [patch.patchedUrl, describeDependency(patch.dependency), !patch.overriddenBy]),
    overrides.replacements.map(({ replaced, dependency }) => [replaced, describeDependency(dependency)]),
    nodes.map((node) => node.stamp ?? describeNode(node)),
  ]);
}

function describeNode({ package: { manifest }, declarations, features }: LockedNode): unknown {
  return [
    declarations.map(describeDependency),
    [...features.keys()].map((name) => [name, features.get(name)]),
    manifest && [manifest.directory, manifest.hasLibrary()],
  ];
}

function describeDependency(dependency: Dependency): unknown {
  const { source } = dependency;
  return { ...dependency, source: source?.kind === "path" ? source.directory : source?.id, origin: undefined };
}
