import { realPathOf } from "../../../base/files/paths.ts";
import type { KeyPlace } from "../../../base/place.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { WorkspaceFindings } from "./merge.ts";

export interface PolicyUser extends WorkspaceFindings {
  /** This is the real path of its own policy, if it has one. */
  readonly ownPolicy: string | undefined;
}

/**
 * Keeps the finding that an entry is unused only if every workspace that reads the file says so. As in a single run, a
 * file that is only extended is not judged. `isInDoubt` tells whether a workspace that was not checked may read a file.
 */
export function withoutEntriesInUse(users: readonly PolicyUser[], isInDoubt: (file: string) => boolean): PolicyUser[] {
  const verdicts = new Map(users.map((user) => [user, unusedEntriesOf(user)]));
  function judged(diagnostic: Diagnostic, user: PolicyUser): Diagnostic[] {
    const entry = diagnostic.unusedEntry;
    const file = entry && realPathOf(entry.file.path);
    if (!entry || file === undefined || !user.policyFiles.has(file)) return [diagnostic];
    if (file !== user.ownPolicy || isInDoubt(file)) return [];
    const readers = users.filter(({ policyFiles }) => policyFiles.has(file));
    // A workspace that has no use for a whole entry has none for its parts.
    const keys = entry.keyPath.map((_, index) => entryKeyOf({ ...entry, keyPath: entry.keyPath.slice(0, index + 1) }));
    const agreeing = readers.map((reader) => keys.map((key) => verdicts.get(reader)?.get(key)).find(Boolean));
    if (agreeing.includes(undefined)) return [];
    // It is new as soon as one workspace used the entry before. A workspace that is new itself has no say.
    const earlier = agreeing.filter((each) => each?.isOld || each?.worsenedBy);
    const isOld = earlier.length > 0 && earlier.every((each) => each?.isOld);
    return [{ ...diagnostic, isOld: isOld || undefined, worsenedBy: isOld ? undefined : diagnostic.worsenedBy }];
  }
  return users.map((user) => ({ ...user, diagnostics: user.diagnostics.flatMap((each) => judged(each, user)) }));
}

function unusedEntriesOf({ diagnostics }: PolicyUser): Map<string, Diagnostic> {
  return new Map(diagnostics.flatMap((each) => (each.unusedEntry ? [[entryKeyOf(each.unusedEntry), each]] : [])));
}

/** Workspaces may reach one policy by different paths. */
export function entryKeyOf({ file, keyPath }: KeyPlace): string {
  return JSON.stringify([realPathOf(file.path), keyPath]);
}
