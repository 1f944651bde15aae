import { lstatSync } from "node:fs";
import { join } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { type CacheTable, CacheTables } from "../../base/cache/tables.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { stampOf, statIfPresent } from "../../base/files/stamp.ts";
import { readTextFile } from "../../base/files/text-file.ts";
import type { Advisory, SafeVersions } from "./advisory.ts";
import { DamagedDatabase } from "./damaged-database.ts";
import { parseAdvisory } from "./parse-advisory.ts";

/** Enough of an advisory to tell whether the rest is needed. */
export interface AdvisorySummary extends SafeVersions {
  readonly path: string;
  readonly id: string;
  readonly package: string;
}

type Stored = readonly [id: string, name: string, patched: readonly string[], unaffected: readonly string[]];

/** Reads the files of one database. An outline comes from our cache for as long as its file has not changed. */
export class AdvisoryReader {
  private readonly directory: string;
  /** What our cache knows of the database. */
  readonly table: CacheTable<Stored>;
  private readonly advisories = new Map<string, Advisory>();

  constructor(environment: Environment, directory: string) {
    this.directory = directory;
    this.table = new CacheTables(new Cache(environment), directory).table("advisory outlines");
  }

  /** Undefined if an update has removed the file since it was listed. */
  outline(path: string): AdvisorySummary | undefined {
    const absolute = `${this.directory}/${path}`;
    const stats = statIfPresent(absolute);
    if (!stats && !lstatSync(absolute, { throwIfNoEntry: false })) return undefined;
    const stored = this.table.memoize(path, stats ? stampOf(stats) : "", (): Stored => {
      const { id, package: name, versions } = this.advisory(path);
      return [id, name, versions.patched, versions.unaffected];
    });
    return { path, id: stored[0], package: stored[1], patched: stored[2], unaffected: stored[3] };
  }

  advisory(path: string): Advisory {
    const advisory = this.advisories.get(path) ?? readAdvisory(join(this.directory, path));
    this.advisories.set(path, advisory);
    return advisory;
  }

  save(): void {
    this.table.save();
  }
}

function readAdvisory(path: string): Advisory {
  try {
    return parseAdvisory(readTextFile(path));
  } catch (error) {
    throw error instanceof Failure ? new DamagedDatabase(error.message, error) : error;
  }
}
