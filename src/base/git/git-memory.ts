import { Cache } from "../cache/cache.ts";
import { nameFor } from "../cache/digest.ts";
import { CacheTables } from "../cache/tables.ts";
import type { Environment } from "../environment.ts";
import type { Commit } from "./objects.ts";
import type { TreeEntry } from "./tree.ts";

/** A mark follows the commit's id: the file is there, or it is not. */
const [PRESENT, ABSENT] = ["+", "-"];

/**
 * isomorphic-git reads and hashes a whole pack to give one object of it, which takes most of a second in a large
 * repository. What a commit holds never changes, so the little that a warm run needs is kept.
 */
export class GitMemory {
  private readonly cache: Cache;
  private readonly tables: CacheTables;
  private readonly gitdir: string;

  constructor(environment: Environment, gitdir: string) {
    this.cache = new Cache(environment);
    this.tables = new CacheTables(this.cache, gitdir);
    this.gitdir = gitdir;
  }

  async commit(id: string, find: () => Promise<Commit | undefined>): Promise<Commit | undefined> {
    const table = this.tables.table<Omit<Commit, "committedAt"> & { readonly time: number }>("commits");
    const known = table.get(id);
    if (known) return { id: known.id, parents: known.parents, committedAt: new Date(known.time) };
    const commit = await find();
    if (commit) table.set(id, { id: commit.id, parents: commit.parents, time: commit.committedAt.getTime() });
    return commit;
  }

  /** Each path has one place, for the commit that was last asked for. */
  file(commit: string, path: string, read: () => Promise<Buffer | undefined>): Promise<Buffer | undefined> {
    return this.keep(path, commit, read);
  }

  /** A repository has one place, for the commit that was last listed. */
  async entries(commit: string, list: () => Promise<readonly TreeEntry[]>): Promise<TreeEntry[]> {
    const bytes = await this.keep("\0entries", commit, async () => Buffer.from(JSON.stringify(await list())));
    return JSON.parse(String(bytes));
  }

  /** Unlike `file`, this serves every commit in which the path has that content, and follows no link. */
  blob({ path, id }: TreeEntry, read: () => Promise<Buffer | undefined>): Promise<Buffer | undefined> {
    return this.keep(`\0blob ${path}`, id, read);
  }

  save(): void {
    this.tables.save();
  }

  private async keep(place: string, id: string, read: () => Promise<Buffer | undefined>): Promise<Buffer | undefined> {
    const name = `revisions/${nameFor(`${this.gitdir}\0${place}`)}`;
    const key = `${id} ${place}\0`;
    const kept = this.cache.read(name);
    const start = Buffer.byteLength(key) + 1;
    const head = kept?.toString("utf8", 0, start);
    if (head === key + PRESENT) return kept?.subarray(start);
    if (head === key + ABSENT) return undefined;
    const content = await read();
    this.cache.write(name, Buffer.concat([Buffer.from(key + (content ? PRESENT : ABSENT)), content ?? Buffer.of()]));
    return content;
  }
}
