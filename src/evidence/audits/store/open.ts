import { existsSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import type { KeyPlace, TextFile } from "../../../base/place.ts";
import type { Day } from "../days.ts";
import { failOn } from "../problem.ts";
import { compareToOurFormat } from "./format-version.ts";
import type { Store } from "./model.ts";
import type { ParseCache } from "./parse-cache.ts";
import { readAudits } from "./read-audits.ts";
import { readConfig, readFormatVersion } from "./read-config.ts";
import { readImported } from "./read-imported.ts";
import { flawsIn } from "./validate.ts";
import { storeReader, type Tolerance } from "./value-types.ts";
import { writeConfig } from "./write-config.ts";
import { type PerFile, writeStore } from "./write-store.ts";

export const FILE_NAMES: PerFile<string> = { config: "config.toml", audits: "audits.toml", imported: "imports.lock" };

/** A store as it was found. */
export interface StoreOnDisk {
  readonly directory: string;
  readonly files: PerFile<TextFile>;
  /** What `fmt` would make of them. */
  readonly standardTexts: PerFile<string>;
  readonly store: Store;
  readonly formatVersion: string;
  /** From an earlier cargo-vet, whose rules on layout and on the keys of policies were looser. */
  readonly isOlder: boolean;
  /** Keys that mean nothing here and that a rewrite would drop. */
  readonly unknownKeys: readonly KeyPlace[];
}

export function hasStore(directory: string): boolean {
  return Object.values(FILE_NAMES).some((name) => existsSync(join(directory, name)));
}

export function requireStore(directory: string): void {
  if (hasStore(directory)) return;
  throw new Failure(`there is no store of audits at ${directory}`, { remedy: "create one with `deny vet init`" });
}

export function openStore(directory: string, today: Day, cache: ParseCache): StoreOnDisk {
  requireStore(directory);
  // In the reverse of the order in which they are saved, so that a save under way never shows as a missing entry.
  const config = readPart(directory, FILE_NAMES.config);
  const imported = readPart(directory, FILE_NAMES.imported);
  const audits = readPart(directory, FILE_NAMES.audits);
  const files = { config, audits, imported };

  const unknownKeys: KeyPlace[] = [];
  const tolerance = { onUnknownKey: (key: KeyPlace): unknown => unknownKeys.push(key) };
  const configReader = storeReader(config, tolerance);
  const formatVersion = readFormatVersion(configReader);
  const known = cache.recall(files);
  const store = { config: readConfig(configReader), ...(known ?? readEntries(files, tolerance)) };
  failOn(flawsIn(store, today));

  const standardTexts = known
    ? { config: writeConfig(store.config), audits: audits.text, imported: imported.text }
    : writeStore(store);
  if (!known && standardTexts.audits === audits.text && standardTexts.imported === imported.text)
    cache.remember(files, store);
  return {
    directory,
    files,
    standardTexts,
    store,
    formatVersion,
    isOlder: compareToOurFormat(formatVersion) < 0,
    unknownKeys,
  };
}

function readEntries(files: PerFile<TextFile>, tolerance: Tolerance): Omit<Store, "config"> {
  const audits = storeReader(files.audits, tolerance);
  if (!audits.has("audits")) throw audits.failure("has no [audits] table");
  return { audits: readAudits(audits), imported: readImported(storeReader(files.imported, tolerance)) };
}

function readPart(directory: string, name: string): TextFile {
  const file = readTextFileIfPresent(join(directory, name));
  if (file) return file;
  throw new Failure(`the store at ${directory} has no ${name}`, { remedy: "restore it from version control" });
}
