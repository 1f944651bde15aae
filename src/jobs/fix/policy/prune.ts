import { Failure } from "../../../base/failure.ts";
import { groupBy } from "../../../base/group-by.ts";
import type { KeyPlace } from "../../../base/place.ts";
import { type Diagnostic, needsAttention } from "../../../policy/diagnostics/diagnostic.ts";
import type { Report } from "../../../report/report.ts";
import { runChecks } from "../../check/run-checks.ts";
import { entryKeyOf } from "../../check/workspaces/unused-entries.ts";
import { editPolicy } from "../edit-policy.ts";
import { entryName, type PolicyNote, type PolicyRevision, type PolicyWork } from "./revision.ts";
import { type Seen, type Survey, withSurvey } from "./survey.ts";

interface UnusedEntry {
  readonly place: KeyPlace;
  readonly finding: Diagnostic;
}

/** Each entry that stays maps to the reason. */
type Objections = Map<UnusedEntry, string>;

/** The entries behind these codes are written before the release that they let in is locked. */
const LET_A_RELEASE_IN = ["unused-acceptance", "too-recent-not-detected"];
const AWAITED = "in doubt, since an update that has yet to be made may need it";

/** This is what `deny fix` knows of the updates before and after it. */
export interface Updates {
  /** One has failed, or needs the user's decision. */
  readonly isWaiting: boolean;
  /** A check found this before the lockfile was changed. */
  readonly before: Pick<Report, "diagnostics">;
}

/** Removes the entries that `report` calls unused, if that is known to hold for every workspace under the policy. */
export async function prunePolicy(
  work: PolicyWork,
  report: Pick<Report, "diagnostics">,
  updates: Updates = { isWaiting: false, before: report },
): Promise<PolicyRevision> {
  const { text } = work.policy;
  const candidates = candidatesIn(work, report.diagnostics);
  const waiting = candidates.filter(({ finding }) => awaitsUpdate(finding, updates));
  const removable = candidates.filter((each) => isRemovable(each.finding) && !waiting.includes(each));
  const found =
    removable.length === 0
      ? undefined
      : await withSurvey(work, (survey) => objectionsTo(removable, work, survey, updates));

  const reasonToKeep = (candidate: UnusedEntry): string | undefined => {
    if (waiting.includes(candidate)) return AWAITED;
    if (!removable.includes(candidate)) return doubtOf(candidate.finding);
    return found instanceof Failure ? `in doubt, since ${found.message}` : found?.get(candidate);
  };
  const note = ({ place, finding }: UnusedEntry, reason: string): PolicyNote => ({
    entry: entryName(text, place.keyPath),
    reason,
    finding,
  });
  const pruned = candidates.filter((candidate) => reasonToKeep(candidate) === undefined);
  return {
    text: without(text, pruned),
    changed: pruned.map((candidate) => note(candidate, `removed (${candidate.finding.message})`)),
    kept: candidates.flatMap((candidate) => {
      const reason = reasonToKeep(candidate);
      return reason === undefined ? [] : note(candidate, reason);
    }),
  };
}

/** The entry for a version that this very run has gone back from is not ahead of an update, but spent. */
function awaitsUpdate({ code = "", message, isEntryAhead }: Diagnostic, { isWaiting, before }: Updates): boolean {
  if (isWaiting && LET_A_RELEASE_IN.includes(code)) return true;
  return isEntryAhead === true && before.diagnostics.some((earlier) => earlier.message === message);
}

function candidatesIn({ policy }: PolicyWork, diagnostics: readonly Diagnostic[]): UnusedEntry[] {
  const byEntry = new Map<string, UnusedEntry>();
  for (const finding of diagnostics.filter(needsAttention)) {
    const place = finding.unusedEntry;
    if (place?.file.path !== policy.path) continue;
    const earlier = byEntry.get(entryKeyOf(place));
    if (!earlier || !isRemovable(earlier.finding)) byEntry.set(entryKeyOf(place), { place, finding });
  }
  return [...byEntry.values()];
}

async function objectionsTo(
  candidates: readonly UnusedEntry[],
  work: PolicyWork,
  survey: Survey,
  updates: Updates,
): Promise<Objections> {
  const { text } = work.policy;
  const checks = [...new Set(candidates.flatMap(({ finding }) => finding.check ?? []))];
  const options = { ...work.options, checks, refresh: false, override: undefined };
  const findingsUnder = (trial: string): Promise<Seen<readonly Diagnostic[]>[]> =>
    survey(trial, async (project, loaded) => {
      // A check is silent about the unused entries of a file that it only extends.
      return (await runChecks(project, { ...loaded, sharedFiles: [] }, options)).diagnostics;
    });

  const before = await findingsUnder(text);
  const objections: Objections = new Map();
  for (const { name, result } of before) {
    const unused = groupBy(result, ({ unusedEntry }) => unusedEntry && entryKeyOf(unusedEntry));
    for (const candidate of candidates.filter((each) => !objections.has(each))) {
      const findings = unused.get(entryKeyOf(candidate.place)) ?? [];
      if (findings.some((finding) => awaitsUpdate(finding, updates))) objections.set(candidate, `${AWAITED} (${name})`);
      else if (!findings.some(isRemovable))
        objections.set(candidate, findings[0] ? `${doubtOf(findings[0])} (${name})` : `needed by ${name}`);
    }
  }

  // An entry that allows nothing can still matter, as when it hides a later one for the same crate.
  const runChangedBy = async (removed: readonly UnusedEntry[]): Promise<string | undefined> => {
    const after = await findingsUnder(without(text, removed));
    return after.find(({ result }, index) => verdictOf(result) !== verdictOf(before[index]?.result ?? []))?.name;
  };
  const unused = candidates.filter((candidate) => !objections.has(candidate));
  if (unused.length === 0 || (await runChangedBy(unused)) === undefined) return objections;
  const harmless: UnusedEntry[] = [];
  for (const candidate of unused) {
    const changed = await runChangedBy([...harmless, candidate]);
    if (changed === undefined) harmless.push(candidate);
    else objections.set(candidate, `without it the findings of ${changed} would change`);
  }
  return objections;
}

/** Gives what a run objects to in its crates, in a form that can be compared. */
function verdictOf(diagnostics: readonly Diagnostic[]): string {
  return diagnostics
    .filter((finding) => needsAttention(finding) && !finding.unusedEntry && finding.subjects?.length)
    .map(({ severity, code, message, subjects = [] }) =>
      JSON.stringify([severity, code, message, subjects.map(({ crate }) => [crate.name, crate.version])]),
    )
    .sort()
    .join();
}

function without(text: string, removed: readonly UnusedEntry[]): string {
  return editPolicy(
    text,
    removed.map(({ place }) => [{ kind: "remove", place }]),
  );
}

function isRemovable({ edits = [] }: Diagnostic): boolean {
  return edits.some(({ kind }) => kind === "remove");
}

function doubtOf({ message, remedy }: Diagnostic): string {
  return `in doubt: ${remedy === undefined ? message : `${message}; ${remedy}`}`;
}
