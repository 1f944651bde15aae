import type { Subject } from "../../policy/diagnostics/diagnostic.ts";
import type { Enabler } from "../../project/graph/queries.ts";
import { inclusionTree } from "../inclusion/tree.ts";
import { reportedDependents, reportedEnablers } from "./parents.ts";

function nodeJson({ crate, feature, kind }: Enabler): string {
  const name = JSON.stringify(crate.name);
  if (feature !== undefined) return `"Feature":{"crate_name":${name},"name":${JSON.stringify(feature)}}`;
  const kindField = kind === "dev" || kind === "build" ? `"kind":"${kind}",` : "";
  return `"Krate":{${kindField}"name":${name},"version":"${crate.version}"}`;
}

/** Written by hand, because `JSON.stringify` overflows the stack on a long chain of dependents. */
export function graphJson(subject: Subject, showsFeatures: boolean): string {
  const rows = inclusionTree(subject, showsFeatures ? reportedEnablers : reportedDependents);
  const parts = rows.map(({ node, depth, isRepeat }, index) => {
    const opening = `{${nodeJson(node)}${isRepeat ? ',"repeat":true' : ""}`;
    const nextDepth = rows[index + 1]?.depth ?? 0;
    if (nextDepth > depth) return `${opening},"parents":[`;
    return `${opening}}${"]}".repeat(depth - nextDepth)}${nextDepth > 0 ? "," : ""}`;
  });
  return parts.join("");
}
