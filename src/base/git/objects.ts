import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expandOid, readCommit } from "isomorphic-git";
import { systemCodeOf } from "../failure.ts";
import { readTextFileIfPresent } from "../files/read.ts";

interface ObjectPlace {
  readonly gitdir: string;
  readonly cache: object;
}

export interface Commit {
  readonly id: string;
  readonly parents: readonly string[];
  readonly committedAt: Date;
}

/** Reads a repository's objects, with those that it borrows from its alternates. */
export class ObjectDatabase {
  private readonly own: ObjectPlace;
  private readonly borrowed: readonly ObjectPlace[];

  constructor(gitdir: string) {
    const objects = join(gitdir, "objects");
    const alternates = readTextFileIfPresent(join(objects, "info", "alternates"))?.text.match(/^[^#\r\n].*/gm) ?? [];
    this.own = { gitdir, cache: {} };
    this.borrowed = alternates.map((path) => ({ gitdir: dirname(resolve(objects, path)), cache: {} }));
  }

  async find<T>(read: (place: ObjectPlace) => Promise<T>): Promise<T> {
    for (const place of this.borrowed) {
      const found = await unlessNotFound(read(place));
      if (found !== undefined) return found;
    }
    return read(this.own);
  }

  /** Finds the commit that an id, an abbreviated id or a tag object stands for, if it is here. */
  commit(id: string): Promise<Commit | undefined> {
    return unlessNotFound(
      this.find(async (place) => {
        const full = id.length === 40 ? id : await expandOid({ fs, ...place, oid: id });
        const { oid, commit } = await readCommit({ fs, ...place, oid: full });
        return { id: oid, parents: commit.parent, committedAt: new Date(commit.committer.timestamp * 1000) };
      }),
    );
  }
}

export async function unlessNotFound<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (systemCodeOf(error) === "NotFoundError") return undefined;
    throw error;
  }
}
