import type { CrateGraph } from "../../src/project/graph/crate.ts";
import { loadProject, type ProjectOptions } from "../../src/project/graph/load-project.ts";
import { environmentFor } from "./environment.ts";
import { makeProject, type ProjectSpec, type TestProject } from "./project.ts";

export async function graphAt(
  project: TestProject,
  options: ProjectOptions = {},
  variables: Record<string, string> = {},
) {
  const { graph, store } = await loadProject(environmentFor(project, variables), {
    locked: true,
    offline: true,
    ...options,
  });
  await store.close();
  return graph;
}

export const graphOf = (spec: ProjectSpec, options?: ProjectOptions, variables?: Record<string, string>) =>
  graphAt(makeProject(spec), options, variables);

export const namesIn = ({ crates }: CrateGraph) => crates.map(({ name }) => name);

export const featuresIn = (graph: CrateGraph, name: string) => [...graph.named(name)[0].enabledFeatures].sort();

/** Plain registry crates. */
export const crates = (...names: string[]) => names.map((name) => ({ name }));

export const optional = { version: "1", optional: true };
