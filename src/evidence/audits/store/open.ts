import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { readTextFileIfPresent } from "../../../base/files/read.ts";
import { type KeyPlace, placeBelow, type TextFile } from "../../../base/place.ts";
import { TableReader } from "../../../base/toml/table-reader.ts";
import type { Workspace } from "../../../project/cargo/workspace.ts";
import type { Day } from "../days.ts";
import { failOn, type IdentifiedProblem } from "../problem.ts";
import { storeReader, type Tolerance } from "./dialect.ts";
import { compareToOurFormat, type Store } from "./model.ts";
import type { ParseCache } from "./parse-cache.ts";
import { readAudits, readImported } from "./read-audits.ts";
import { readConfig, readFormatVersion } from "./read-config.ts";
import { flawsIn } from "./validate.ts";
import { type PerFile, writeConfig, writeStore } from "./write-store.ts";

export const FILE_NAMES: PerFile<string> = { config: "config.toml", audits: "audits.toml", imported: "imports.lock" };

export interface StoreOnDisk {
  readonly directory: string;
  readonly files: PerFile<TextFile>;
  /** `fmt` would write these texts. */
  readonly standardTexts: PerFile<string>;
  readonly store: Store;
  readonly formatVersion: string;
  /** An earlier cargo-vet wrote the store, under looser rules on layout and on the keys of policies. */
  readonly isOlder: boolean;
  /** A rewrite would drop these keys. */
  readonly unknownKeys: readonly KeyPlace[];
}

/** `storePath` is that of `[vet]` in the policy. */
export function configuredStore(workspace: Workspace, storePath: string | undefined): string {
  return storePath === undefined ? storeDirectoryOf(workspace) : resolve(workspace.directory, storePath);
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
  // Files are read in reverse saving order, so a save under way never shows as a missing entry.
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

/**
 * The store is `supply-chain` at the workspace's root, unless `metadata.vet` has a `store.path`. That path is relative
 * to its manifest.
 */
export function storeDirectoryOf({ directory, file, document, current }: Workspace): string {
  const top = new TableReader(document, { file, keyPath: [] });
  const own = current && new TableReader(current.document, { file: current.file, keyPath: [] });
  const [first, second] = [top.table("workspace"), own?.table("package")].flatMap(
    (table) => table?.table("metadata")?.table("vet") ?? [],
  );
  if (second) {
    throw new Failure("both [workspace.metadata.vet] and [package.metadata.vet] are given", {
      place: second.place,
      remedy: "keep one of them",
    });
  }
  const path = first?.table("store")?.string("path");
  return !first || path === undefined ? join(directory, "supply-chain") : resolve(dirname(first.place.file.path), path);
}

const remedy = "run `deny vet` with network access and without --locked, then commit imports.lock";

/** Says why imports.lock cannot stand in for the imports that config.toml asks for. */
export function staleLockProblems({ store: { config, imported }, files }: StoreOnDisk): IdentifiedProblem[] {
  const dropped = [...imported.audits.keys()]
    .filter((name) => !config.imports.has(name))
    .map((name) => ({
      message: `imports.lock still has the audits of '${name}', which is no longer imported`,
      details: [name],
      place: { file: files.imported, keyPath: ["audits", name] },
      remedy,
    }));
  const unmet = [...config.imports].flatMap(([name, { exclude, place }]): IdentifiedProblem[] => {
    const locked = imported.audits.get(name);
    if (!locked)
      return [{ message: `the import '${name}' is not in imports.lock yet`, details: [name], place, remedy }];
    return exclude
      .filter((excluded) => locked.audits.has(excluded))
      .map((excluded) => ({
        message: `imports.lock still has audits of ${excluded} from '${name}', which are now excluded`,
        details: [name, excluded],
        place: place && placeBelow(place, "exclude"),
        remedy,
      }));
  });
  return [...dropped, ...unmet];
}
