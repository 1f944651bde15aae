import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { GraphConfig } from "../../policy/config/graph.ts";
import { Problems } from "../../policy/config/problems.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { didYouMean, nearest } from "../../policy/diagnostics/nearest.ts";
import { HOST_TUPLE } from "../../project/cargo/host.ts";
import { builtInTriples, cfgValuesOf, isBuiltIn } from "../../project/cargo/targets.ts";

function remedyFor(triple: string): string {
  return didYouMean(triple, builtInTriples()) ?? "`rustc --print target-list` shows the known ones";
}

/** A mistyped triple would leave its platform's dependencies unchecked. */
export function checkTriples(environment: Environment, triples: readonly string[]): void {
  for (const triple of triples) {
    if (isBuiltIn(triple) || triple === HOST_TUPLE) continue;
    const remedy = remedyFor(triple);
    if (!cfgValuesOf(triple)) throw new Failure(`'${triple}' is not a target triple`, { remedy });
    environment.log("warn", `'${triple}' is not a built-in target, so it is judged by its parts; ${remedy}`);
  }
}

/** A policy may name a custom target, so only one that is unreadable or looks mistyped gets a warning. */
export function doubtfulTargets(targets: GraphConfig["targets"]): Diagnostic[] {
  const problems = new Problems();
  for (const { triple, place, places } of targets) {
    if (isBuiltIn(triple) || triple === HOST_TUPLE) continue;
    const hasKnownParts = cfgValuesOf(triple) !== undefined;
    if (hasKnownParts && nearest(triple, builtInTriples(), 2) === undefined) continue;
    problems.warn(places.triple ?? place, `'${triple}' is not a known target`, {
      notes: hasKnownParts ? [] : ["no condition on the operating system, architecture or the like holds for it"],
      remedy: remedyFor(triple),
    });
  }
  return problems.diagnostics;
}
