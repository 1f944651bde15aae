import { DAY } from "../../base/calendar.ts";
import { groupBy } from "../../base/group-by.ts";
import { days, REACHES } from "../../checks/review/concern.ts";
import { FORMAT_NAMES } from "../../checks/review/executables.ts";
import type { Severity } from "../../policy/diagnostics/diagnostic.ts";
import { counted, shortWorkspaceTitle, someOf } from "../wording.ts";
import type { AdvisoryNote, BuildTime, CrateDiff, Details, DiffSide, LockfileDiff, Role } from "./model.ts";

/** The terminal and Markdown say the same. Any text here may come from a crate. */
export interface Outline {
  readonly summary: string;
  readonly sections: readonly DiffSection[];
}

export interface DiffSection {
  readonly title: string;
  readonly isRoutine: boolean;
  readonly groups: readonly { readonly cause: string; readonly entries: readonly Entry[] }[];
}

export interface Entry {
  readonly name: string;
  /** This reads as in "1.0.0 → 1.0.1". */
  readonly versions: string;
  readonly facts: readonly string[];
  /** A routine change has none. */
  readonly points: readonly Point[];
}

export interface Point {
  readonly finding?: { readonly severity: Severity; readonly code: string };
  /** It begins with a word of ours, since a crate's could look like the start of a list or a heading. */
  readonly text: string;
  /** This is a line of source code. */
  readonly quote?: string;
}

const MOST_POINTS = 8;
const MOST_NAMES = 6;
const ROLES: Readonly<Record<Role, string>> = {
  "build-script": "build script",
  "proc-macro": "procedural macro",
  library: "called at build time",
};

export function outlineOf({ base, crates, workspaces }: LockfileDiff): Outline {
  const counts = [...groupBy(crates, ({ change }) => change)].map(([change, all]) => `${all.length} ${change}`);
  const sections = [false, true].flatMap((isRoutine) => {
    const chosen = crates.filter(({ attention }) => (attention === "routine") === isRoutine);
    const groups = [...groupBy(chosen, ({ cause }) => cause)].map(([cause, all]) => ({
      cause,
      entries: all.map(locatedEntryOf),
    }));
    return chosen.length > 0
      ? { title: `${isRoutine ? "Routine" : "Worth a look"} (${chosen.length})`, isRoutine, groups }
      : [];
  });
  const summary = crates.length === 0 ? "No crate has changed" : `${counted(crates.length, "crate")} changed`;
  const gone = workspaces?.gone.length ? `; workspaces that are gone: ${someOf(workspaces.gone, MOST_NAMES)}` : "";
  return { summary: `${summary} since ${base}${counts.length > 0 ? `: ${counts.join(", ")}` : ""}${gone}`, sections };
}

function locatedEntryOf(crate: CrateDiff): Entry {
  const entry = entryOf(crate);
  if (!crate.workspaces) return entry;
  return { ...entry, facts: [`in ${someOf(crate.workspaces.map(shortWorkspaceTitle), MOST_NAMES)}`, ...entry.facts] };
}

function entryOf(crate: CrateDiff): Entry {
  const { name, details, advisories, attention } = crate;
  const cleared = advisories.cleared.map(({ id }) => id);
  const facts = [
    ...(details ? factsOf(crate, details) : []),
    ...(cleared.length > 0 ? [`clears ${someOf(cleared, MOST_NAMES)}`] : []),
  ];
  const points = [...(details ? pointsOf(details) : []), ...few(advisories.brought.map(advisoryPoint))];
  return { name, versions: versionsOf(crate), facts, points: attention === "routine" ? [] : points };
}

function versionsOf({ change, before, after }: CrateDiff): string {
  const spell = ({ version, source, checksum }: DiffSide): string => {
    const showsSource = change === "moved" || (change === "added" && source !== "crates.io");
    const isCommit = checksum?.length === 40;
    const id = checksum && (change === "replaced" || isCommit) ? ` #${checksum.slice(0, 8)}` : "";
    return `${version}${id}${showsSource ? ` (${source})` : ""}`;
  };
  const sides = [before, after].flatMap((side) => (side ? spell(side) : [])).join(" → ");
  return change === "upgraded" ? sides : `${sides} ${change}`;
}

function factsOf({ change }: CrateDiff, details: Details): string[] {
  const { age, license, newDependencies, buildTime, executables, sourceChange: size, vet } = details;
  const isNew = change === "added";
  const files = size ? size.added + size.removed + size.edited : 0;
  const kinds = [...new Set(buildTime.reaches.map(({ kind }) => REACHES[kind]))];
  const roles = buildTime.roles.map((role) => ROLES[role]).join(" and ");
  return [
    age.days === null ? "age unknown" : `${days(age.days * DAY)} old`,
    age.isYanked && "yanked",
    age.isEarlierYanked && "the earlier version is yanked",
    isNew && (license.after ?? "no license"),
    size &&
      (isNew
        ? counted(size.totalLines, "line")
        : `at least ${counted(size.lines, "line")} in ${counted(files, "file")}`),
    newDependencies.length > 0 && `${isNew ? "needs" : "newly needs"} ${someOf(newDependencies, MOST_NAMES)}`,
    roles &&
      `${roles}${buildTime.isChanged && !isNew ? ", changed" : ""}${kinds.length > 0 ? ` (${kinds.join(", ")})` : ""}`,
    executables.length > 0 && `ships ${counted(executables.length, "native file")}`,
    vet?.replace("-", " "),
  ].filter((fact): fact is string => Boolean(fact));
}

function pointsOf({ findings, license, buildTime, executables }: Details): Point[] {
  const fresh = executables.filter(({ isNew }) => isNew);
  return [
    ...findings.map(({ code, severity, message, notes }) => ({
      finding: { severity, code },
      text: [message, ...notes.filter((note) => !fresh.some(({ path }) => note.startsWith(`${path}: `)))].join("; "),
    })),
    ...(license.isChanged
      ? [{ text: `the license was ${license.before ?? "none"}, and is ${license.after ?? "none"}` }]
      : []),
    ...buildTimePoints(buildTime),
    ...few(fresh.map(({ path, format, size }) => ({ text: `ships ${path} (${FORMAT_NAMES[format]}, ${size} bytes)` }))),
  ];
}

function buildTimePoints({ newRoles, reaches, unread }: BuildTime): Point[] {
  const quotes = reaches
    .filter(({ isNew }) => isNew)
    .map(({ path, line, kind, what, text }) => ({
      text: `${REACHES[kind]} (${what}) at ${path}:${line}`,
      quote: text,
    }));
  return [
    ...newRoles.map((role) => ({ text: `begins to run at build time, as a ${ROLES[role]}` })),
    ...few(quotes),
    ...few(unread.map((text) => ({ text: `not read: ${text}` }))),
  ];
}

function advisoryPoint({ id, kind, title }: AdvisoryNote): Point {
  return { text: `brings ${id} (${kind}): ${title}` };
}

function few(points: readonly Point[]): readonly Point[] {
  if (points.length <= MOST_POINTS) return points;
  return [
    ...points.slice(0, MOST_POINTS),
    { text: `and ${points.length - MOST_POINTS} more, which --format json lists` },
  ];
}
