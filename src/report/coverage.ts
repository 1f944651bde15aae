import { Failure } from "../base/failure.ts";
import { getOrInsert } from "../base/memoize.ts";
import { crateShare, memberShare, type NamedShare, type Share, whole } from "../project/graph/coverage.ts";
import type { Project } from "../project/graph/project.ts";
import { otherWorkspaces } from "../project/repository/other-workspaces.ts";
import type { Report } from "./report.ts";
import { someOf } from "./wording.ts";

/** The machine formats and the library show this as it is. */
export interface Coverage {
  readonly crates: Share;
  readonly members: NamedShare;
  readonly workspaces: NamedShare;
}

/** These checks read the whole lockfile, however the graph was narrowed. */
const WHOLE_LOCKFILE: readonly string[] = ["vet", "review"];
const MOST_NAMES = 3;

const known = new WeakMap<Report, Coverage>();

/** Says what a report's verdicts hold for. */
export function coverageOf(report: Report): Coverage {
  return getOrInsert(known, report, () => measure(report));
}

function measure({ project, stats }: Report): Coverage {
  const [crates, members, workspaces] = [crateShare(project), memberShare(project), workspaceShare(project)];
  if (stats.some(({ check }) => !WHOLE_LOCKFILE.includes(check))) return { crates, members, workspaces };
  return { crates: whole(crates.total), members: { ...whole(members.total), leftOut: [] }, workspaces };
}

function workspaceShare(project: Project): NamedShare {
  try {
    const leftOut = otherWorkspaces(project);
    return {
      checked: 1,
      total: 1 + leftOut.length,
      leftOut,
      add: leftOut.length > 0 ? ["--manifest-path"] : [],
      drop: [],
    };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    project.environment.log("warn", `cannot tell whether the repository has other workspaces: ${error.message}`);
    return { ...whole(1), leftOut: [] };
  }
}

/** Gives a sentence for each kind of thing that was not all checked. Its names are not yet safe to print. */
export function gapsOf(report: Report): string[] {
  const { crates, members, workspaces } = coverageOf(report);
  return [
    ...gapOf({ ...crates, leftOut: [] }, "locked crates"),
    ...gapOf(members, "members"),
    ...gapOf(workspaces, "workspaces"),
  ];
}

function gapOf({ checked, total, leftOut, add, drop }: NamedShare, noun: string): string[] {
  if (checked === total) return [];
  const without = leftOut.length > 0 ? `, not ${someOf(leftOut.map(spelt), MOST_NAMES)}` : "";
  const steps = [add.length > 0 && `use ${add.join(" ")}`, drop.length > 0 && `drop ${drop.map(withKey).join(", ")}`];
  const remedy = steps.filter(Boolean).join(" and ");
  return [
    `checked ${checked} of ${total} ${noun}${without}; ${remedy ? `for more, ${remedy}` : "no feature switches on the rest"}`,
  ];
}

function spelt(name: string): string {
  return name === "." ? "the one at the top" : name;
}

function withKey(flag: string): string {
  if (flag === "--metadata-path") return flag;
  return `${flag} (graph.${flag === "--target" ? "targets" : flag.slice(2)})`;
}
