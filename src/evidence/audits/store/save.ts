import { basename, join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { withLock } from "../../../base/files/lock.ts";
import { saveFile } from "../../../base/files/save-file.ts";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import { failOn } from "../problem.ts";
import { unknownKeyProblems } from "./layout.ts";
import type { Store } from "./model.ts";
import { FILE_NAMES, type StoreOnDisk } from "./open.ts";
import { writeStore } from "./write-store.ts";

/** A file gains its entries before the next one loses those that they replace, so an interrupted save loses nothing. */
const SAVING_ORDER = ["audits", "imported", "config"] as const;

export function withStoreLock<T>(directory: string, work: () => Promise<T>): Promise<T> {
  return withLock(join(directory, ".deny-lock"), work);
}

export function differsFromDisk(store: Store, { files }: StoreOnDisk): boolean {
  const texts = writeStore(store);
  return SAVING_ORDER.some((part) => texts[part] !== files[part].text);
}

/** To be called under the lock. `base` is what `store` was made from; a new store has none. Names the files that changed. */
export function saveStore(directory: string, store: Store, base: StoreOnDisk | undefined): string[] {
  if (base) failOn(unknownKeyProblems(base));
  const texts = writeStore(store);
  const parts = SAVING_ORDER.map((part) => ({
    path: join(directory, FILE_NAMES[part]),
    before: base?.files[part].text,
    after: texts[part],
  }));
  // Editors and cargo-vet know nothing of our lock.
  const overtaken = parts.find(({ path, before }) => readTextFileIfPresent(path)?.text !== before);
  if (overtaken) {
    throw new Failure(`another program changed ${overtaken.path} during this run, so nothing was written`, {
      remedy: "run the command again",
    });
  }
  const changed = parts.filter(({ before, after }) => after !== before);
  for (const { path, after } of changed) saveFile(path, after);
  return changed.map(({ path }) => basename(path));
}
