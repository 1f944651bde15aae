import { join } from "node:path";
import { getOrInsert } from "../../../base/memoize.ts";
import { displayUrl, withoutCredentials } from "../../../base/net/address.ts";
import { isFresh } from "../../../base/net/refresh.ts";
import type { Package } from "../../cargo/package.ts";
import type { RegistrySource } from "../../cargo/source.ts";
import { lazy } from "../../lazy.ts";
import { NotDownloaded } from "../batches.ts";
import { cargoFolders } from "../cargo-folders.ts";
import type { StoreContext } from "../context.ts";
import type { Release } from "../crate-store.ts";
import type { RegistryClient } from "../remote/client.ts";
import { type ClonedIndex, type Copy, type CopyFinder, copiesIn, newestClone } from "./copies.ts";
import { OwnCopies } from "./own-copies.ts";
import type { IndexRecord } from "./record.ts";
import { fitsLockfile, recordFrom, releasesFrom, requireRecord } from "./records.ts";

/** Reads an index from Cargo's cache or ours, whichever is newer, and from the registry when neither will do. */
export class RemoteIndex {
  readonly label: string;
  private readonly context: StoreContext;
  private readonly registry: RegistrySource;
  private readonly key: string;
  private readonly own: OwnCopies;
  private readonly cargoCopies: readonly CopyFinder[];
  private readonly clone: ClonedIndex | undefined;
  private readonly lookedUp = new Map<string, Promise<void> | undefined>();
  private readonly known = new Map<string, readonly Copy[]>();
  private readonly refreshed = new Map<string, Promise<Copy>>();
  private connection: Promise<RegistryClient> | undefined;

  constructor(context: StoreContext, registry: RegistrySource) {
    this.context = context;
    this.registry = registry;
    this.label = registry.isCratesIo ? "crates.io" : displayUrl(registry.url);
    this.key = withoutCredentials(registry.id);
    this.own = new OwnCopies(context.cache, this.key);
    const { paths, areCertain } = cargoFolders(context.cargoConfig.home, "index", registry);
    this.cargoCopies = paths.map((path) => copiesIn(join(path, ".cache"), areCertain));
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

  /** The yank status does change, so it needs a current copy. */
  currentRecord(wanted: Package, mayFetch: boolean): IndexRecord | undefined | Promise<IndexRecord | undefined> {
    return this.current(wanted.name, mayFetch, (copy) => this.recordIn(copy, wanted));
  }

  releases(name: string, mayFetch: boolean): Release[] | undefined | Promise<Release[] | undefined> {
    return this.current(name, mayFetch, (copy) => releasesFrom(this.context.tables, this.key, copy, name));
  }

  client(): Promise<RegistryClient> {
    this.connection ??= lazy.registryClient().then(({ connect }) => connect(this.context, this.registry));
    return this.connection;
  }

  private current<T>(
    name: string,
    mayFetch: boolean,
    read: (copy: Copy) => T | undefined,
  ): T | undefined | Promise<T | undefined> {
    const isOnline = mayFetch && !this.context.network.offline;
    const lookingUp = isOnline ? undefined : this.lookUpInClone(name);
    if (lookingUp) return lookingUp.then(() => this.current(name, mayFetch, read));
    // An older copy is no stand-in for the newest: it may be from before a yank.
    const [newest] = this.copies(name);
    const value = newest && read(newest);
    if (isOnline) {
      if (value === undefined) return this.refresh(name).then(read);
      const isCurrent = newest?.isOwn && isFresh(newest.fetchedAt, this.context.refreshInterval);
      return isCurrent ? value : this.refresh(name, newest).then(read);
    }
    if (value !== undefined || !newest?.isOwn || newest.read()) return value;
    throw new NotDownloaded(`the index entry of ${name}`, ["the copy in deny's cache is damaged"]);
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
    const record = recordFrom(this.context.tables, this.key, copy, wanted);
    return copy.fetchedAt !== undefined || fitsLockfile(record, wanted) ? record : undefined;
  }

  /** The newest copy comes first. */
  private copies(name: string): readonly Copy[] {
    return getOrInsert(this.known, name, () => {
      const found = [this.own.find(name), ...this.cargoCopies.map((findCopy) => findCopy(name))];
      return found.filter((copy) => copy !== undefined).sort(newestFirst);
    });
  }

  /** Asks the registry at most once in a run. `usable` is a copy that it may confirm instead of sending another. */
  private refresh(name: string, usable?: Copy): Promise<Copy> {
    return getOrInsert(this.refreshed, name, async () => {
      this.context.batches.announce(`Updating the index of ${this.label}`);
      const client = await this.client();
      const copy = this.own.put(name, await client.entry(name, usable));
      this.known.set(name, [copy]);
      return copy;
    });
  }
}

function newestFirst(a: Copy, b: Copy): number {
  return (b.fetchedAt ?? 0) - (a.fetchedAt ?? 0);
}
