import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import { cratesWithout } from "../../project/graph/queries.ts";

export interface IncludedKinds {
  readonly includeDev: boolean;
  readonly includeBuild: boolean;
}

/** The crates whose licenses matter, in graph order. */
export function includedCrates(graph: CrateGraph, { includeDev, includeBuild }: IncludedKinds): Crate[] {
  const withoutDev = includeDev ? undefined : cratesWithout(graph, "dev");
  const withoutBuild = includeBuild ? undefined : cratesWithout(graph, "build");
  return graph.crates.filter((crate) => (withoutDev?.has(crate) ?? true) && (withoutBuild?.has(crate) ?? true));
}
