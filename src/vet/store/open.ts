import { existsSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../failure.ts";
import { readTextFileIfPresent } from "../../files/text-file.ts";
import type { KeyPlace, TextFile } from "../../toml/place.ts";
import type { Day } from "../days.ts";
import { failOn } from "../problem.ts";
import type { Store } from "./model.ts";
import { readAudits } from "./read-audits.ts";
import { readConfig, readFormatVersion } from "./read-config.ts";
import { readImported } from "./read-imported.ts";
import { TableReader } from "./table-reader.ts";
import { flawsIn } from "./validate.ts";
import type { PerFile } from "./write-store.ts";

export const FILE_NAMES: PerFile<string> = { config: "config.toml", audits: "audits.toml", imported: "imports.lock" };

/** A store as it was found. */
export interface StoreOnDisk {
  readonly directory: string;
  readonly files: PerFile<TextFile>;
  readonly store: Store;
  readonly formatVersion: string;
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

export function openStore(directory: string, today: Day): StoreOnDisk {
  requireStore(directory);
  // In the reverse of the order in which they are saved, so that a save under way never shows as a missing entry.
  const config = readPart(directory, FILE_NAMES.config);
  const imported = readPart(directory, FILE_NAMES.imported);
  const audits = readPart(directory, FILE_NAMES.audits);

  const unknownKeys: KeyPlace[] = [];
  const readerOf = (file: TextFile): TableReader =>
    TableReader.of(file, { onUnknownKey: (key): unknown => unknownKeys.push(key) });
  const configReader = readerOf(config);
  const formatVersion = readFormatVersion(configReader);
  const auditsReader = readerOf(audits);
  if (!auditsReader.has("audits")) throw auditsReader.failure("has no [audits] table");
  const store = {
    config: readConfig(configReader),
    audits: readAudits(auditsReader),
    imported: readImported(readerOf(imported)),
  };
  failOn(flawsIn(store, today));
  return { directory, files: { config, audits, imported }, store, formatVersion, unknownKeys };
}

function readPart(directory: string, name: string): TextFile {
  const file = readTextFileIfPresent(join(directory, name));
  if (file) return file;
  throw new Failure(`the store at ${directory} has no ${name}`, { remedy: "restore it from version control" });
}
