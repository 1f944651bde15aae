import type { Diagnostic, Subject } from "../../policy/diagnostics/diagnostic.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { enablersOf } from "../../project/graph/queries.ts";
import { pathsFor, pathsTo } from "../inclusion/paths.ts";
import { featuresUpTo, inclusionTree, showsFeatures } from "../inclusion/tree.ts";
import { someOf } from "../wording.ts";
import { holdersOf, morePaths, pathLine } from "./paths.ts";
import { nodeTitle, treeLines } from "./tree.ts";
import type { View } from "./view.ts";

/** A remark is a titled block under a diagnostic's excerpt. Its lines are safe to print. */
export interface Remark {
  readonly title: string;
  readonly lines: readonly string[];
}

const PATHS_PER_CRATE = 3;
const ENABLERS_PER_LINE = 3;
const ENABLERS_PER_LEVEL = 12;

/** Shows how the crates of a diagnostic come to be in the graph. */
export function inclusionRemarks(diagnostic: Diagnostic, view: View): Remark[] {
  const { subjects = [] } = diagnostic;
  if (subjects.length === 0) return [];
  const crates = [...new Set(subjects.map(({ crate }) => crate))];
  const remarks = diagnostic.code === "duplicate" ? [holderRemark(crates)] : [];
  const featureDepth = showsFeatures(diagnostic) ? (view.featureDepth ?? 1) : 0;
  if (view.allPaths && !view.hideInclusionGraph) {
    const trees = subjects.map((subject) => inclusionTree(subject, featuresUpTo(featureDepth)));
    remarks.push(...trees.map((rows) => ({ title: "tree", lines: treeLines(rows) })));
  } else if (!view.hideInclusionGraph) {
    if (featureDepth > 0) remarks.push(enablerRemark(subjects, featureDepth, view));
    remarks.push(pathRemark(diagnostic, crates, view));
  }
  return remarks.filter(({ lines }) => lines.length > 0);
}

function holderRemark(versions: readonly Crate[]): Remark {
  const older = versions.toSorted((a, b) => compareVersions(a.version, b.version)).slice(0, -1);
  const held = older.filter((crate) => pathsTo(crate).count > 0);
  return { title: "held", lines: held.map((crate) => `v${crate.version} by ${holdersOf(crate)}`) };
}

function pathRemark(diagnostic: Diagnostic, crates: readonly Crate[], { styles }: View): Remark {
  const all = crates.map((crate) => pathsFor(diagnostic, crate));
  const lines = all.flatMap(({ best }) => {
    const drawn = new Set<Crate>();
    return best.slice(0, crates.length > 1 ? 1 : PATHS_PER_CRATE).map((path) => pathLine(path, drawn));
  });
  const left = all.reduce((sum, { count }) => sum + count, 0) - lines.length;
  if (left > 0) lines.push(styles.faint(`and ${morePaths(left)} (--all-paths shows them)`));
  return { title: "path", lines };
}

function enablerRemark(subjects: readonly Subject[], featureDepth: number, { styles }: View): Remark {
  const lines = subjects.flatMap((subject) => {
    if (featureDepth === 1 && subject.feature !== undefined) return enablerLine(subject);
    const tree = treeLines(inclusionTree(subject, featuresUpTo(featureDepth), featureDepth));
    const left = tree.length - ENABLERS_PER_LEVEL * featureDepth;
    return left > 1 ? [...tree.slice(0, -left), styles.faint(`and ${left} more`)] : tree;
  });
  return { title: "features", lines };
}

function enablerLine(subject: Subject): string {
  const names = [...new Set(enablersOf(subject).map(nodeTitle))];
  return `${nodeTitle(subject)} from ${names.length > 0 ? someOf(names, ENABLERS_PER_LINE) : "the feature selection"}`;
}
