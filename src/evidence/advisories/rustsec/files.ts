import { readdirSync } from "node:fs";
import type { CacheTable } from "../../../base/cache/tables.ts";
import { Failure, systemCodeOf, systemReasonOf } from "../../../base/failure.ts";
import { stampOf, statIfPresent } from "../../../base/files/read.ts";
import { changeOf, gitDirectoryOf, type TrackedFile, trackedFiles } from "../../../base/git/tracked-files.ts";
import { groupBy } from "../../../base/group-by.ts";
import { DamagedDatabase } from "../database.ts";

type StoredFile = Omit<TrackedFile, "id"> & { readonly id: string };

/** Compares a database with git's record of it, since a lost advisory would pass its crate. A plain folder has none. */
export class IntegrityCheck {
  private readonly directory: string;
  private readonly mayBeEdited: boolean;
  private readonly cache: CacheTable<unknown>;
  /** The state changes when the database is updated, copied or restored, and when a folder comes or goes. */
  private readonly state: string;
  private tracked: readonly TrackedFile[] | undefined;
  private byFolder: ReadonlyMap<string, readonly TrackedFile[]> | undefined;

  /**
   * Looking at every file would take a tenth of a warm run, so `cache` spares that while the state is the same.
   * An advisory that is cut short within its facts does not parse, so `mayBeEdited` lets no such loss through.
   */
  constructor(directory: string, mayBeEdited: boolean, cache: CacheTable<unknown>) {
    const stamps = [`${gitDirectoryOf(directory)}/index`, `${directory}/crates`].map(statIfPresent);
    this.directory = directory;
    this.mayBeEdited = mayBeEdited;
    this.cache = cache;
    this.state = [mayBeEdited, ...stamps.map((stats) => stats && stampOf(stats))].join();
    if (cache.get("whole", this.state) || this.advisories().length === 0) return;
    for (const file of this.advisories()) this.assertFile(file, true);
    cache.set("whole", true, this.state);
  }

  /** Lists the advisories about crates that git tracks. */
  advisories(): readonly TrackedFile[] {
    try {
      this.tracked ??= trackedFiles(this.directory)?.filter(({ path }) => isAboutCrates(path)) ?? [];
      return this.tracked;
    } catch (error) {
      throw error instanceof Failure ? new DamagedDatabase(error.message, error) : error;
    }
  }

  /** Compares the files of a name in `crates`, as every run does before it reads them. */
  assertFolder(name: string): void {
    if (this.tracked?.length === 0) return;
    const files = this.cache.memoize(`tracked ${name}`, this.state, (): StoredFile[] => {
      this.byFolder ??= groupBy(this.advisories(), ({ path }) => path.split("/", 2)[1] ?? "");
      return (this.byFolder.get(name) ?? []).map((file) => ({ ...file, id: file.id() }));
    }) as StoredFile[];
    for (const file of files) this.assertFile({ ...file, id: (): string => file.id }, false);
  }

  private assertFile(file: TrackedFile, trustsSize: boolean): void {
    const change = changeOf(this.directory, file, trustsSize || this.mayBeEdited);
    if (change === undefined || (change === "changed" && this.mayBeEdited)) return;
    const fault = change === "missing" ? "is missing" : "differs from what was fetched";
    throw new DamagedDatabase(`the advisory database ${this.directory} is not whole: ${file.path} ${fault}`, {
      notes: this.mayBeEdited ? ["If it was removed on purpose, tell git with `git rm`."] : [],
    });
  }
}

function isAboutCrates(path: string): boolean {
  // A sparse checkout lists a folder that it left out with a final slash.
  return path.startsWith("crates/") && !path.includes("/.") && (isAdvisoryFile(path) || path.endsWith("/"));
}

export function isAdvisoryFile(name: string): boolean {
  return name.endsWith(".md");
}

/** Lists the visible names in a folder. Any other kind of file has none. */
export function namesInFolder(path: string): string[] {
  try {
    return readdirSync(path).filter((name) => !name.startsWith("."));
  } catch (error) {
    if (systemCodeOf(error) === "ENOTDIR") return [];
    throw new DamagedDatabase(`cannot read the advisories in ${path}: ${systemReasonOf(error)}`, {
      cause: error,
    });
  }
}

/** Lists the advisory files at or below a path, at any depth. Paths start at the database's directory and use `/`. */
export function advisoryFilesAt(directory: string, path: string): string[] {
  if (isAdvisoryFile(path)) return [path];
  const names = namesInFolder(`${directory}/${path}`).sort();
  return names.flatMap((name) => advisoryFilesAt(directory, `${path}/${name}`));
}
