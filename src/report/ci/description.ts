import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { pathLine } from "../human/paths.ts";
import { pathsFor } from "../inclusion/paths.ts";

/** Shows the shortest path to each of its crates. */
export function pathLinesOf(diagnostic: Diagnostic): string[] {
  return [...new Set(diagnostic.subjects?.map(({ crate }) => crate))].flatMap((crate) =>
    pathsFor(diagnostic, crate)
      .best.slice(0, 1)
      .map((path) => pathLine(path)),
  );
}
