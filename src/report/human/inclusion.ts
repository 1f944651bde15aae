import { compareVersions } from "../../cargo/version.ts";
import type { Diagnostic, Subject } from "../../diagnostics/diagnostic.ts";
import type { Crate } from "../../graph/crate.ts";
import { pathsTo } from "../inclusion/paths.ts";
import { inclusionTree, showsFeatures } from "../inclusion/tree.ts";
import { holdersOf, morePaths, pathLine } from "./paths.ts";
import { treeLines } from "./tree.ts";
import type { View } from "./view.ts";

/** A titled block under a diagnostic's excerpt. Its lines are safe to print. */
export interface Remark {
  readonly title: string;
  readonly lines: readonly string[];
}

const SHOWN_PATHS = 3;
const SHOWN_ENABLERS = 12;

/** How the crates of a diagnostic come to be in the graph. */
export function inclusionRemarks(diagnostic: Diagnostic, view: View): Remark[] {
  const { subjects = [] } = diagnostic;
  if (view.hideInclusionGraph || subjects.length === 0) return [];
  const featureDepth = showsFeatures(diagnostic) ? (view.featureDepth ?? 1) : 0;
  const crates = [...new Set(subjects.map(({ crate }) => crate))];
  const older = diagnostic.code === "duplicate" ? allButNewest(crates) : undefined;
  const holders = older?.filter((crate) => !crate.isMember).map(holderRemark) ?? [];
  if (view.allPaths) {
    const trees = subjects.map((subject) => treeLines(inclusionTree(subject, featureDepth)));
    return [...trees.map((lines) => ({ title: "tree", lines })), ...holders];
  }
  return [
    ...(featureDepth > 0 ? subjects.map((subject) => enablerRemark(subject, featureDepth, view)) : []),
    ...crates.map((crate) => pathRemark(crate, older && !older.includes(crate) ? 1 : SHOWN_PATHS, view)),
    ...holders,
  ].filter(({ lines }) => lines.length > 0);
}

function allButNewest(crates: readonly Crate[]): Crate[] {
  return crates.toSorted((a, b) => compareVersions(a.version, b.version)).slice(0, -1);
}

function holderRemark(crate: Crate): Remark {
  return { title: "held", lines: [`v${crate.version} by ${holdersOf(crate)}`] };
}

function pathRemark(crate: Crate, limit: number, { styles }: View): Remark {
  const { best, count } = pathsTo(crate);
  const lines = best.slice(0, limit).map(pathLine);
  const left = count - lines.length;
  if (left > 0) lines.push(styles.faint(`and ${morePaths(left)} (--all-paths shows them)`));
  return { title: "path", lines };
}

function enablerRemark(subject: Subject, featureDepth: number, { styles }: View): Remark {
  const deepest = featureDepth + (subject.feature === undefined ? 0 : 1);
  const lines = treeLines(inclusionTree(subject, featureDepth, deepest));
  const left = lines.length - SHOWN_ENABLERS * featureDepth;
  return { title: "features", lines: left > 1 ? [...lines.slice(0, -left), styles.faint(`and ${left} more`)] : lines };
}
