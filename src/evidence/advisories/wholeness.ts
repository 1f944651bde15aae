import type { CacheTable } from "../../base/cache/tables.ts";
import { Failure } from "../../base/failure.ts";
import { stampOf, statIfPresent } from "../../base/files/stamp.ts";
import { changeOf, gitDirectoryOf, type TrackedFile, trackedFiles } from "../../base/git/tracked-files.ts";
import { groupBy } from "../../base/group-by.ts";
import { isAdvisoryFile } from "./advisory-files.ts";
import { DamagedDatabase } from "./damaged-database.ts";

/** Compares a database with git's record of it, since a lost advisory would pass its crate. A plain folder has none. */
export class Wholeness {
  /** The advisories about crates that git tracks. */
  readonly advisories: readonly TrackedFile[];
  private readonly directory: string;
  private readonly mayBeEdited: boolean;
  private readonly byFolder: ReadonlyMap<string, readonly TrackedFile[]>;

  /** An advisory that is cut short within its facts does not parse, so `mayBeEdited` lets no such loss through. */
  constructor(directory: string, mayBeEdited: boolean) {
    this.directory = directory;
    this.mayBeEdited = mayBeEdited;
    try {
      this.advisories = trackedFiles(directory)?.filter(({ path }) => isAboutCrates(path)) ?? [];
    } catch (error) {
      throw error instanceof Failure ? new DamagedDatabase(error.message, error) : error;
    }
    this.byFolder = groupBy(this.advisories, ({ path }) => path.split("/", 2)[1] ?? "");
  }

  /**
   * Looks at every file, which takes a tenth of a warm run. So `memory` spares that until the database is updated,
   * copied or restored, or a folder comes or goes; `assertFolder` covers all that a run reads in the meantime.
   */
  assertAll(folders: ReadonlySet<string>, memory: CacheTable<unknown>): void {
    if (this.advisories.length === 0) return;
    const stamps = [`${gitDirectoryOf(this.directory)}/index`, `${this.directory}/crates`].map(statIfPresent);
    const state = [this.mayBeEdited, ...stamps.map((stats) => stats && stampOf(stats))].join();
    for (const name of this.byFolder.keys()) if (!folders.has(name)) this.assertFolder(name);
    if (memory.get("whole", state)) return;
    for (const file of this.advisories) this.assertFile(file, true);
    memory.set("whole", true, state);
    memory.save();
  }

  /** `name` is a name in `crates`. */
  assertFolder(name: string): void {
    for (const file of this.byFolder.get(name) ?? []) this.assertFile(file, false);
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
