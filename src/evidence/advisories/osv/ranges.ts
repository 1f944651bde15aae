import { parseVersion, tryParseVersion, type Version } from "../../../project/cargo/version.ts";
import type { SafeVersions } from "../advisory.ts";

export const EVENT_KINDS = ["introduced", "fixed", "last_affected", "limit"] as const;

export interface RangeEvent {
  readonly kind: (typeof EVENT_KINDS)[number];
  readonly version: string;
}

/** One element of a record's `affected`, as far as it speaks of versions. */
export interface AffectedVersions {
  readonly ranges: readonly { readonly type: string; readonly events: readonly RangeEvent[] }[];
  readonly versions: readonly string[];
  /** GitHub closes a range with this, as in `< 0.3`, when it knows of no fixed release. */
  readonly lastKnownRange: string | undefined;
}

/** A bound lies just before its version, or just after it. */
interface Bound {
  readonly text: string;
  readonly version: Version;
  readonly isAfter: boolean;
  readonly isFix: boolean;
}

interface Interval {
  readonly from: Bound;
  readonly to: Bound | undefined;
}

const LOWEST_VERSION = "0.0.0-0";

/** Turns the affected versions into the safe ones. If some cannot be read, no version is known to be safe. */
export function safeVersionsOf(entries: readonly AffectedVersions[]): SafeVersions {
  const lists = entries.map(intervalsOf);
  if (!isComplete(lists)) return { patched: [], unaffected: [], areIntervals: true, areUnreadable: true };
  const patched: string[] = [];
  const unaffected: string[] = [];
  const lowest: Bound = { text: "", version: parseVersion(LOWEST_VERSION), isAfter: false, isFix: false };
  const addGap = (from: Bound, to: Bound | undefined): void => {
    const lower = from === lowest ? [] : [`${from.isAfter ? ">" : ">="}${from.text}`];
    const upper = to ? [`${to.isAfter ? "<=" : "<"}${to.text}`] : [];
    (from.isFix ? patched : unaffected).push([...lower, ...upper].join(", ") || `>=${LOWEST_VERSION}`);
  };
  let reached: Bound | undefined = lowest;
  for (const { from, to } of lists.flat().sort((a, b) => compareBounds(a.from, b.from))) {
    if (!reached) break;
    if (to && compareBounds(from, to) >= 0) continue;
    if (compareBounds(reached, from) < 0) addGap(reached, from);
    if (!to || compareBounds(reached, to) < 0) reached = to;
  }
  if (reached) addGap(reached, undefined);
  return { patched, unaffected, areIntervals: true };
}

function intervalsOf({ ranges, versions, lastKnownRange }: AffectedVersions): Interval[] | undefined {
  // Commits say nothing of a release, so the schema asks for a list of versions beside them.
  const ordered = ranges.filter(({ type }) => type !== "GIT");
  const inRanges = ordered.map(({ type, events }) =>
    type === "SEMVER" || type === "ECOSYSTEM" ? intervalsOfRange(events, lastKnownRange) : undefined,
  );
  const listed = versions.flatMap((text) => {
    const from = boundAt(text, false);
    return from ? [{ from, to: { ...from, isAfter: true } }] : [];
  });
  // Beside a range, the list may hold git tags. Without one, it must say everything.
  const isListWanting = listed.length < versions.length || (listed.length === 0 && ranges.length > 0);
  if (!isComplete(inRanges) || (ordered.length === 0 && isListWanting)) return undefined;
  return inRanges.flat().concat(listed);
}

/** The schema lets the last of the sorted events that a version has reached decide. This finds where that changes. */
function intervalsOfRange(events: readonly RangeEvent[], lastKnownRange: string | undefined): Interval[] | undefined {
  const limits = events.filter(({ kind }) => kind === "limit");
  const ceilings = limits.some(({ version }) => version.includes("*"))
    ? []
    : limits.map(({ version }) => boundAt(version, false));
  const steps = events
    .filter(({ kind }) => kind !== "limit")
    .map(({ kind, version }) => {
      const opens = kind === "introduced";
      const bound = boundAt(opens && version === "0" ? LOWEST_VERSION : version, kind === "last_affected");
      return bound && { ...bound, isFix: kind === "fixed", opens };
    });
  if (!isComplete(steps) || !isComplete(ceilings) || !steps.some(({ opens }) => opens)) return undefined;
  steps.sort((a, b) => a.version.compare(b.version));
  const intervals: Interval[] = [];
  let from: Bound | undefined;
  for (const [index, step] of steps.entries()) {
    // A `last_affected` has no say on its own version, so another event at that version overrules it.
    if (step.isAfter && steps[index + 1]?.version.compare(step.version) === 0) continue;
    if (step.opens) from ??= step;
    else if (from) {
      intervals.push({ from, to: step });
      from = undefined;
    }
  }
  if (from) intervals.push({ from, to: lastKnownBound(from, lastKnownRange) });
  const limit = ceilings.sort(compareBounds).at(-1);
  return intervals.map((each) =>
    limit && (!each.to || compareBounds(limit, each.to) < 0) ? { ...each, to: limit } : each,
  );
}

function lastKnownBound(from: Bound, range = ""): Bound | undefined {
  const [, operator, version = ""] = /^(<=?) *(\S+)$/.exec(range.trim()) ?? [];
  const bound = boundAt(version, operator === "<=");
  return bound && compareBounds(from, bound) < 0 ? bound : undefined;
}

/** Records also write `0.35` for 0.35.0, and some have a `v` in front. */
function boundAt(written: string, isAfter: boolean): Bound | undefined {
  const [, major, minor = "0", patch = "0", prerelease = ""] =
    /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?(-[^+]+)?(?:\+.*)?$/.exec(written.trim()) ?? [];
  const text = `${major}.${minor}.${patch}${prerelease}`;
  const version = tryParseVersion(text);
  return version && { text, version, isAfter, isFix: false };
}

function compareBounds(left: Bound, right: Bound): number {
  return left.version.compare(right.version) || Number(left.isAfter) - Number(right.isAfter);
}

function isComplete<T>(items: (T | undefined)[]): items is T[] {
  return !items.includes(undefined);
}
