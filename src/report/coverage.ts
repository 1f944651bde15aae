import { Failure } from "../base/failure.ts";
import { getOrInsert } from "../base/memoize.ts";
import { crateShare, memberShare, type NamedShare, type Share, whole } from "../project/graph/coverage.ts";
import { otherWorkspaces } from "../project/repository/other-workspaces.ts";
import type { Report, RepositoryRun } from "./report.ts";
import { someOf } from "./wording.ts";

/** The machine formats and the library show this as it is. */
export interface Coverage {
  readonly crates: Share;
  readonly members: NamedShare;
  readonly workspaces: NamedShare;
  /** The policy names these sources of advisories, which were not read. */
  readonly unread?: readonly string[];
}

/** These checks read the whole lockfile, however the graph was narrowed. */
const WHOLE_LOCKFILE: readonly string[] = ["vet", "review"];
const MOST_NAMES = 3;

const known = new WeakMap<Report, Coverage>();

/** Says what a report's verdicts hold for. */
export function coverageOf(report: Report): Coverage {
  return getOrInsert(known, report, () => measure(report));
}

function measure(report: Report): Coverage {
  const { repository } = report;
  const shares = repository ? measureAll(repository) : { ...measureGraph(report), workspaces: workspaceShare(report) };
  const reports = repository?.checked.map((each) => each.report) ?? [report];
  const unread = [...new Set(reports.flatMap(({ unreadSources = [] }) => unreadSources))];
  return unread.length > 0 ? { ...shares, unread } : shares;
}

function measureGraph({ project, stats }: Report): Omit<Coverage, "workspaces"> {
  const [crates, members] = [crateShare(project), memberShare(project)];
  if (stats.some(({ check }) => !WHOLE_LOCKFILE.includes(check))) return { crates, members };
  return { crates: whole(crates.total), members: { ...whole(members.total), leftOut: [] } };
}

/** A crate counts once for each lockfile that has it. */
function measureAll({ checked, unchecked, excluded }: RepositoryRun): Coverage {
  const parts = checked.map(({ report }) => measureGraph(report));
  const members = parts.map((part) => part.members);
  const leftOut = [...unchecked.map(({ name }) => name), ...excluded];
  return {
    crates: sumOf(parts.map(({ crates }) => crates)),
    members: { ...sumOf(members), leftOut: members.flatMap((each) => each.leftOut) },
    workspaces: { ...whole(checked.length), total: checked.length + leftOut.length, leftOut },
  };
}

function sumOf(shares: readonly Share[]): Share {
  return {
    checked: shares.reduce((sum, { checked }) => sum + checked, 0),
    total: shares.reduce((sum, { total }) => sum + total, 0),
    add: [...new Set(shares.flatMap(({ add }) => add))],
    drop: [...new Set(shares.flatMap(({ drop }) => drop))],
  };
}

function workspaceShare({ project, wantsWorkspace = (): boolean => true }: Report): NamedShare {
  try {
    const leftOut = otherWorkspaces(project);
    return {
      checked: 1,
      total: 1 + leftOut.length,
      leftOut,
      add: leftOut.some(wantsWorkspace) ? ["--all-workspaces"] : [],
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
  const { crates, members, workspaces, unread } = coverageOf(report);
  return [
    ...gapOf({ ...crates, leftOut: [] }, "locked crates"),
    ...gapOf(members, "members"),
    ...(report.repository
      ? repositoryGap(report.repository, workspaces)
      : gapOf(workspaces, "workspaces", "[workspaces] leaves out the rest")),
    ...(unread
      ? [
          `did not read the OSV records at ${someOf(unread, MOST_NAMES)}; for more, name a copy with another --advisory-db`,
        ]
      : []),
  ];
}

function repositoryGap({ unchecked, excluded }: RepositoryRun, { checked, total }: Share): string[] {
  const named = (names: readonly string[]): string => someOf(names.map(spelt), MOST_NAMES);
  const reasons = [
    unchecked.length > 0 && `${named(unchecked.map(({ name }) => name))} could not be checked`,
    excluded.length > 0 && `[workspaces] leaves out ${named(excluded)}`,
  ];
  return checked === total ? [] : [`checked ${checked} of ${total} workspaces; ${reasons.filter(Boolean).join("; ")}`];
}

function gapOf(
  { checked, total, leftOut, add, drop }: NamedShare,
  noun: string,
  otherwise = "no feature switches on the rest",
): string[] {
  if (checked === total) return [];
  const without = leftOut.length > 0 ? `, not ${someOf(leftOut.map(spelt), MOST_NAMES)}` : "";
  const steps = [add.length > 0 && `use ${add.join(" ")}`, drop.length > 0 && `drop ${drop.map(withKey).join(", ")}`];
  const remedy = steps.filter(Boolean).join(" and ");
  return [`checked ${checked} of ${total} ${noun}${without}; ${remedy ? `for more, ${remedy}` : otherwise}`];
}

function spelt(name: string): string {
  return name === "." ? "the one at the top" : name;
}

function withKey(flag: string): string {
  if (flag === "--metadata-path") return flag;
  return `${flag} (graph.${flag === "--target" ? "targets" : flag.slice(2)})`;
}
