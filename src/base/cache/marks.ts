import { removeQuietly } from "../files/atomic-write.ts";
import { namesIn, stampOf, statIfPresent } from "../files/read.ts";
import type { Cache } from "./cache.ts";
import { nameFor } from "./digest.ts";

// A download may be dropped only if a `.spare` list names it and no `.kept` list does. So one without a mark is safe,
// such as all that the first release stored, and a run that is killed before it writes its list does no harm.
const FOLDER = "marks";
const HEARTBEAT_MS = 5_000;
const SILENCE_MEANS_DEAD_MS = 60_000;
const MARK_NAME = /^[0-9a-f]{16}\.\w+$/;

/** A fetch may open several stores, as for an earlier revision, and all share its start. */
const fetchingRuns = new WeakSet<Date>();

/** Notes the downloads that one workspace's run adds to the cache or uses, and marks them at its end. */
export class Downloads {
  private readonly cache: Cache;
  private readonly owner: string;
  private readonly run: Date;
  private readonly added = new Set<string>();
  private readonly used = new Set<string>();

  /** `owner` is that of the workspace's tables, and `run` is the start of the run. */
  constructor(cache: Cache, owner: string, run: Date) {
    this.run = run;
    this.cache = cache;
    this.owner = owner;
  }

  /** A download is new only if nothing had its name before, since an earlier fetch may count on that. */
  note(name: string, isNew = false): void {
    this.used.add(name);
    if (isNew) this.added.add(name);
  }

  /** Runs a fetch. No download is dropped meanwhile, and those that were used never are. */
  async keeping(fetch: () => Promise<void>): Promise<void> {
    fetchingRuns.add(this.run);
    const sign = `${FOLDER}/${nameFor(`${Math.random()}`)}.fetching`;
    const isSignalled = this.cache.writeRaw(sign, "");
    const heartbeat = setInterval(() => this.cache.writeRaw(sign, ""), HEARTBEAT_MS).unref();
    try {
      await fetch();
    } finally {
      clearInterval(heartbeat);
      this.mark();
      if (isSignalled) removeQuietly(this.cache.pathOf(sign) ?? "");
    }
  }

  mark(): void {
    if (fetchingRuns.has(this.run)) writeList(this.cache, "kept", [...this.used].sort());
    else if (this.added.size > 0) writeList(this.cache, "spare", [`tables/${nameFor(this.owner)}`, ...this.added]);
    this.used.clear();
    this.added.clear();
  }
}

function writeList(cache: Cache, kind: "kept" | "spare", lines: readonly string[]): void {
  const text = lines.join("\n");
  if (text) cache.write(`${FOLDER}/${nameFor(text)}.${kind}`, Buffer.from(text));
}

/** Tells which downloads may be dropped. */
export class Marks {
  private readonly cache: Cache;
  private readonly folder: string;
  private readonly stamp: string | undefined;
  private readonly spareLists = new Map<string, readonly string[]>();
  private readonly tablesOfSpare = new Map<string, string>();
  private readonly isFetching: boolean;

  /** `unmarkedRunAt` is when a release that knows no marks last ran. It may have fetched all that was there. */
  constructor(cache: Cache, directory: string, unmarkedRunAt: number) {
    this.cache = cache;
    this.folder = `${directory}/${FOLDER}`;
    this.stamp = this.currentStamp();
    const files = namesIn(this.folder).filter((file) => MARK_NAME.test(file));
    const renewedAt = (file: string): number => statIfPresent(`${this.folder}/${file}`)?.mtimeMs ?? 0;
    const listsOf = (kind: string): [string, string[] | undefined][] =>
      files.flatMap((file) =>
        file.endsWith(kind) ? [[file, cache.read(`${FOLDER}/${file}`)?.toString().split("\n")]] : [],
      );
    for (const [file, [tables = "", ...names] = []] of listsOf(".spare")) {
      this.spareLists.set(file, [tables, ...names]);
      for (const name of names) this.tablesOfSpare.set(name, tables);
    }
    for (const [, names] of listsOf(".kept")) {
      // A damaged list may have named anything.
      for (const name of names ?? [...this.tablesOfSpare.keys()]) this.tablesOfSpare.delete(name);
    }
    for (const [file, names] of this.spareLists) {
      if (renewedAt(file) < unmarkedRunAt) for (const name of names) this.tablesOfSpare.delete(name);
    }
    this.isFetching = files.some(
      (file) => file.endsWith(".fetching") && Date.now() - renewedAt(file) < SILENCE_MEANS_DEAD_MS,
    );
  }

  /** Gives the folder of tables of the workspace that downloaded it, or undefined if the download must stay. */
  ownerOfSpare(name: string): string | undefined {
    return this.tablesOfSpare.get(name);
  }

  /** Tells that no fetch is under way, and none has begun since the marks were read. */
  areSettled(): boolean {
    return !this.isFetching && this.currentStamp() === this.stamp;
  }

  /** Takes the marks off what is gone, as a release that knows no marks may fetch it again. */
  keepOnly(remaining: ReadonlySet<string>): void {
    for (const [file, [tables = "", ...names]] of this.spareLists) {
      const left = names.filter((name) => remaining.has(name) && this.tablesOfSpare.has(name));
      if (left.length > 0 && left.length === names.length) continue;
      removeQuietly(`${this.folder}/${file}`);
      if (left.length > 0) writeList(this.cache, "spare", [tables, ...left]);
    }
  }

  private currentStamp(): string | undefined {
    const stats = statIfPresent(this.folder);
    return stats && stampOf(stats);
  }
}
