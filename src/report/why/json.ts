import type { Crate } from "../../project/graph/crate.ts";
import { jsonDocument } from "../json/text.ts";
import type { Explanation, Step } from "./explanation.ts";

function identityOf({ name, version }: Crate): object {
  return { name, version };
}

function stepFields({ edge: { from, to, kind, declaration }, switches }: Step): object {
  return {
    from: identityOf(from),
    to: identityOf(to),
    kind,
    requirement: declaration.requirement ?? null,
    target: declaration.target ?? null,
    enabledBy: [...new Set(switches.flat())],
  };
}

export function explanationsJson(explanations: readonly Explanation[]): string {
  const crates = explanations.map(({ crate, paths, pathCount, dependents, features }) => ({
    ...identityOf(crate),
    source: crate.source.id,
    paths: paths.map((steps) => steps.map(stepFields)),
    pathCount: Math.min(pathCount, Number.MAX_SAFE_INTEGER),
    dependents: dependents.map(stepFields),
    features: features.map(({ name, enablers }) => ({
      name,
      enabledBy: enablers.map((node) => ({ ...identityOf(node.crate), feature: node.feature ?? null })),
    })),
  }));
  return jsonDocument({ crates });
}
