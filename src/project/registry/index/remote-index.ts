import { join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import { displayUrl, withoutCredentials } from "../../../base/net/address.ts";
import { isFresh, isInFuture } from "../../../base/net/refresh.ts";
import type { Package } from "../../cargo/package.ts";
import type { RegistrySource } from "../../cargo/source.ts";
import { lazy } from "../../lazy.ts";
import { NotDownloaded } from "../batches.ts";
import { cargoFolders } from "../cargo-folders.ts";
import type { StoreContext } from "../context.ts";
import type { Release } from "../crate-store.ts";
import type { RegistryClient } from "../remote/client.ts";
import { type ClonedIndex, type Copy, type CopyFinder, copiesIn, newestClone } from "./copies.ts";
import { isEntry } from "./entry.ts";
import { type Demand, Freshness } from "./freshness.ts";
import { OwnCopies } from "./own-copies.ts";
import type { IndexRecord } from "./record.ts";
import { fitsLockfile, type RecordFinder, recordFinder, releasesFrom, requireRecord } from "./records.ts";

/** A question is about what a registry says today. */
interface Question<T> {
  readonly name: string;
  /** A question about a yank names the version. */
  readonly version?: string;
  read(copy: Copy): T | undefined;
  isYanked?(answer: T): boolean;
}

/** The registry gets little time, or its answer is kept in our cache even if it only confirms Cargo's copy. */
type Manner = "hurried" | "keeping";

/** Reads an index from Cargo's cache or ours, whichever is newer, and from the registry when neither will do. */
export class RemoteIndex {
  readonly label: string;
  private readonly context: StoreContext;
  private readonly registry: RegistrySource;
  private readonly key: string;
  private readonly own: OwnCopies;
  private readonly findRecord: RecordFinder;
  private readonly freshness: Freshness;
  private readonly finders: readonly CopyFinder[];
  private readonly clone: ClonedIndex | undefined;
  private readonly lookedUp = new Map<string, Promise<void> | undefined>();
  private readonly known = new Map<string, readonly Copy[]>();
  private readonly refreshed = new Map<string, Promise<Copy>>();
  private connection: Promise<RegistryClient> | undefined;
  private hurriedConnection: Promise<RegistryClient> | undefined;

  constructor(context: StoreContext, registry: RegistrySource) {
    this.context = context;
    this.registry = registry;
    this.label = registry.isCratesIo ? "crates.io" : displayUrl(registry.url);
    this.key = withoutCredentials(registry.id);
    this.own = new OwnCopies(context, this.key);
    this.findRecord = recordFinder(context.tables, this.key);
    this.freshness = new Freshness(context, this.key);
    const { paths, areCertain } = cargoFolders(context.cargoConfig.home, "index", registry);
    this.finders = [this.own.find.bind(this.own), ...paths.map((path) => copiesIn(join(path, ".cache"), areCertain))];
    this.clone = areCertain ? newestClone(paths) : undefined;
  }

  /** What a version declares never changes, so a copy of any age will do. */
  record(wanted: Package): IndexRecord | Promise<IndexRecord> {
    const record = this.newestRecord(wanted);
    if (fitsLockfile(record, wanted)) return record;
    if (!this.context.network.offline) {
      return this.refresh(wanted.name).then((copy) => requireRecord(this.recordIn(copy, wanted), wanted, this.label));
    }
    const lookingUp = this.lookUpInClone(wanted.name);
    if (lookingUp) return lookingUp.then(() => this.record(wanted));
    if (!record) throw new NotDownloaded(`${wanted.name} ${wanted.version}`);
    return requireRecord(record, wanted, this.label);
  }

  /** The yank status does change, so it needs a current copy. Without a demand, the registry is not asked. */
  currentRecord(wanted: Package, demand?: Demand): IndexRecord | undefined | Promise<IndexRecord | undefined> {
    const { name, version } = wanted;
    const read = (copy: Copy): IndexRecord | undefined => this.recordIn(copy, wanted);
    return this.answer({ name, version, read, isYanked: (record: IndexRecord) => record[1] }, demand);
  }

  releases(name: string, demand?: Demand): Release[] | undefined | Promise<Release[] | undefined> {
    return this.answer({ name, read: (copy: Copy) => releasesFrom(this.context.tables, this.key, copy, name) }, demand);
  }

  /** Tells when the entry on this machine was last known to be right, in epoch milliseconds. */
  knownAt(name: string): number | undefined {
    const [newest] = this.copies(name);
    return newest && this.freshness.knownAt(name, newest);
  }

  askedAt(name: string): number {
    return this.freshness.askedAt(name);
  }

  warnOfOutdated(): void {
    this.freshness.warnOfOutdated(this.label);
  }

  client(): Promise<RegistryClient> {
    this.connection ??= this.connect(this.context);
    return this.connection;
  }

  /** A registry that the run cannot do without is not connected to a second time. */
  private hurriedClient(): Promise<RegistryClient> {
    this.hurriedConnection ??=
      this.connection ?? this.connect({ ...this.context, network: this.context.network.hurried() });
    return this.hurriedConnection;
  }

  private async connect(context: StoreContext): Promise<RegistryClient> {
    return (await lazy.registryClient()).connect(context, this.registry);
  }

  private answer<T>(question: Question<T>, demand: Demand | undefined): T | undefined | Promise<T | undefined> {
    const { name, version } = question;
    const isOnline = demand !== undefined && !this.context.network.offline;
    const lookingUp = isOnline ? undefined : this.lookUpInClone(name);
    if (lookingUp) return lookingUp.then(() => this.answer(question, demand));
    const newest = this.newestFor(question);
    const value = newest && question.read(newest);
    if (!isOnline) {
      if (value !== undefined || !newest?.isOwn || newest.read()) return value;
      throw new NotDownloaded(`the index entry of ${name}`, ["the copy in deny's cache is damaged"]);
    }
    if (!newest || value === undefined) return this.ask(question);
    const isYanked = question.isYanked?.(value) ?? false;
    if (!this.freshness.isCurrent(name, version, newest, isYanked, demand)) {
      return this.askOrFallBack(question, demand, newest, value);
    }
    if (version !== undefined) this.freshness.noteVersion(name, version, isYanked);
    return value;
  }

  /** An older copy is no stand-in, as it may be from before a yank. A time in the future does not tell which is older. */
  private newestFor<T>({ name, read, isYanked }: Question<T>): Copy | undefined {
    const copies = this.copies(name);
    if (!isYanked || !isInFuture(copies[0]?.fetchedAt ?? 0)) return copies[0];
    const tellsOfYank = (copy: Copy): boolean => {
      const value = read(copy);
      return value !== undefined && isYanked(value);
    };
    return copies.find(tellsOfYank) ?? copies[0];
  }

  private async ask<T>(
    { name, version, read, isYanked }: Question<T>,
    usable?: Copy,
    manner?: Manner,
  ): Promise<T | undefined> {
    const copy = await this.refresh(name, usable, manner);
    const value = read(copy);
    if (version !== undefined)
      this.freshness.noteVersion(name, version, value !== undefined && isYanked?.(value) === true);
    return value;
  }

  private async askOrFallBack<T>(question: Question<T>, demand: Demand, copy: Copy, old: T): Promise<T | undefined> {
    const { name, version, read, isYanked } = question;
    const knownAt = this.freshness.knownAt(name, copy);
    if (knownAt === undefined || !isFresh(knownAt, demand.stalenessLimit)) {
      return this.ask(question, copy, demand.isForOffline ? "keeping" : undefined);
    }
    let failure = this.freshness.earlierFailure;
    try {
      const mustWait = !this.refreshed.has(name) && this.freshness.mustWait(name, version, demand);
      if (!failure && !mustWait) return await this.ask(question, copy, "hurried");
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failure = error;
    }
    const wasEarly = this.freshness.isCurrent(name, version, copy, false, { ...demand, earlyAge: demand.maxAge });
    if (version !== undefined && !wasEarly) this.freshness.noteOutdated(name, knownAt, failure);
    // Only the registry can take back a yank that it has told us of: Cargo's copy may merely look newer.
    const own = this.copies(name).find(({ isOwn }) => isOwn);
    const ours = own && read(own);
    return ours !== undefined && isYanked?.(ours) ? ours : old;
  }

  /** Puts the entry from Cargo's clone in place of Cargo's copies. Returns undefined if there is no wait. */
  private lookUpInClone(name: string): Promise<void> | undefined {
    const { clone } = this;
    if (!clone || this.lookedUp.has(name)) return this.lookedUp.get(name);
    const copies = this.copies(name);
    // A clone of crates.io is huge, and mostly a leftover from before its sparse index.
    if (this.registry.isCratesIo && (copies[0]?.fetchedAt ?? 0) >= clone.fetchedAt) return undefined;
    const lookingUp = lazy.cargoClone().then(async ({ copyInClone }) => {
      const copy = await copyInClone(clone, name);
      const others = this.registry.isCratesIo ? copies : copies.filter(({ isOwn }) => isOwn);
      if (copy) this.known.set(name, [...others, copy].sort(newestFirst));
      this.lookedUp.set(name, undefined);
    });
    this.lookedUp.set(name, lookingUp);
    return lookingUp;
  }

  private newestRecord(wanted: Package): IndexRecord | undefined {
    for (const copy of this.copies(wanted.name)) {
      const record = this.recordIn(copy, wanted);
      if (record) return record;
    }
    return undefined;
  }

  /** A copy that may be from another registry counts only if it has the locked checksum. */
  private recordIn(copy: Copy, wanted: Package): IndexRecord | undefined {
    const record = this.findRecord(copy, wanted);
    return copy.fetchedAt !== undefined || fitsLockfile(record, wanted) ? record : undefined;
  }

  /** The newest copy comes first. */
  private copies(name: string): readonly Copy[] {
    return getOrInsert(this.known, name, () => {
      const found = this.finders.map((findCopy) => findCopy(name));
      return found.filter((copy) => copy !== undefined).sort(newestFirst);
    });
  }

  /** Asks the registry at most once in a run. `usable` is a copy that it may confirm instead of sending another. */
  private refresh(name: string, usable?: Copy, manner?: Manner): Promise<Copy> {
    const refreshing = getOrInsert(this.refreshed, name, async () => {
      this.context.batches.announce(`Updating the index of ${this.label}`);
      const client = await (manner === "hurried" ? this.hurriedClient() : this.client());
      const answer = await client.entry(name, usable);
      let copy = "bytes" in answer ? this.own.put(name, answer) : answer;
      if (copy === usable && manner === "keeping") copy = await this.keep(name, copy);
      this.known.set(name, [copy]);
      this.freshness.noteAnswer(name, copy);
      return copy;
    });
    // Whoever needs the entry later has more patience.
    if (manner === "hurried") refreshing.catch(() => this.refreshed.delete(name));
    return refreshing;
  }

  /** Makes a confirmed copy our own, or fetches the entry whole if the copy proves damaged. */
  private async keep(name: string, copy: Copy): Promise<Copy> {
    const bytes = copy.read();
    if (bytes && isEntry(bytes)) return this.own.put(name, { bytes, validator: copy.validator() });
    const answer = await (await this.client()).entry(name, undefined);
    return "bytes" in answer ? this.own.put(name, answer) : answer;
  }
}

function newestFirst(a: Copy, b: Copy): number {
  return (b.fetchedAt ?? 0) - (a.fetchedAt ?? 0);
}
