import { basename, join } from "node:path";
import { withLock } from "../../../base/files/lock.ts";
import { type FileChange, saveChanges, withLineEndsOf } from "../../../base/files/save-file.ts";
import { failOn, type Problem } from "../problem.ts";
import { droppedComments, unknownKeyProblems } from "./layout.ts";
import type { Store } from "./model.ts";
import { FILE_NAMES, type StoreOnDisk } from "./open.ts";
import { writeStore } from "./write-store.ts";

/** A file gains its entries before the next one loses those that they replace, so an interrupted save loses nothing. */
const SAVING_ORDER = ["audits", "imported", "config"] as const;

export interface Saved {
  /** These files changed. */
  readonly files: readonly string[];
  readonly warnings: readonly Problem[];
}

interface StoreChange extends FileChange {
  readonly warning: Problem | undefined;
}

export function withStoreLock<T>(directory: string, work: () => Promise<T>): Promise<T> {
  return withLock(join(directory, ".deny-lock"), work);
}

export function differsFromDisk(store: Store, disk: StoreOnDisk): boolean {
  const changes = changesFor(disk.directory, store, disk, false);
  return changes.some(({ before, after }) => withLineEndsOf(before, after) !== before);
}

/**
 * Writes all three files or none; to be called under the lock. `base` is what `store` was made from, and a new store
 * has none. Only with `reformats` do line ends change, or comments go from a file whose entries stay the same.
 */
export function saveStore(directory: string, store: Store, base: StoreOnDisk | undefined, reformats = false): Saved {
  if (base) failOn(unknownKeyProblems(base));
  const changes = changesFor(directory, store, base, reformats);
  const paths = saveChanges(changes, { setsLineEnds: reformats });
  return { files: paths.map((path) => basename(path)), warnings: changes.flatMap(({ warning }) => warning ?? []) };
}

function changesFor(directory: string, store: Store, base: StoreOnDisk | undefined, reformats: boolean): StoreChange[] {
  const texts = writeStore(store);
  return SAVING_ORDER.map((part) => {
    const path = join(directory, FILE_NAMES[part]);
    if (!base) return { path, before: undefined, after: texts[part], warning: undefined };
    const [file, standardText] = [base.files[part], base.standardTexts[part]];
    const warning = droppedComments(file, standardText);
    const isNeeded = reformats || base.isOlder || texts[part] !== standardText;
    return warning && !isNeeded
      ? { path, before: file.text, after: file.text, warning: undefined }
      : { path, before: file.text, after: texts[part], warning };
  });
}
