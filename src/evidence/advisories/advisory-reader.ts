import { lstatSync } from "node:fs";
import { join } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { Pack, type Table } from "../../base/cache/pack.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { stampOf, statIfPresent } from "../../base/files/stamp.ts";
import { readTextFile } from "../../base/files/text-file.ts";
import type { Advisory, SafeVersions } from "./advisory.ts";
import { DamagedDatabase } from "./damaged-database.ts";
import { parseAdvisory } from "./parse-advisory.ts";

/** Enough of an advisory to tell whether the rest is needed. */
export interface Outline extends SafeVersions {
  readonly path: string;
  readonly id: string;
  readonly package: string;
}

type Stored = readonly [
  stamp: string,
  id: string,
  name: string,
  patched: readonly string[],
  unaffected: readonly string[],
];

/** Reads the files of one database. An outline comes from our cache for as long as its file has not changed. */
export class AdvisoryReader {
  private readonly directory: string;
  /** What our cache knows of the database. */
  readonly table: Table;
  private readonly advisories = new Map<string, Advisory>();

  constructor(environment: Environment, directory: string) {
    this.directory = directory;
    this.table = new Pack(new Cache(environment), directory).table("advisory outlines");
  }

  /** Undefined if an update has removed the file since it was listed. */
  outline(path: string): Outline | undefined {
    const absolute = `${this.directory}/${path}`;
    const stats = statIfPresent(absolute);
    if (!stats && !lstatSync(absolute, { throwIfNoEntry: false })) return undefined;
    const stamp = stats ? stampOf(stats) : "";
    // A pack is sealed and names the release that wrote it, so its shapes are ours.
    let stored = this.table.get(path) as Stored | undefined;
    if (stored?.[0] !== stamp) {
      const { id, package: name, versions } = this.advisory(path);
      stored = [stamp, id, name, versions.patched, versions.unaffected];
      this.table.set(path, stored);
    }
    return { path, id: stored[1], package: stored[2], patched: stored[3], unaffected: stored[4] };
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
