import { join } from "node:path";
import type { Package } from "../../cargo/package.ts";
import type { RegistrySource } from "../../cargo/source.ts";
import { displayUrl, withoutCredentials } from "../../net/address.ts";
import { isFresh } from "../../net/refresh.ts";
import { NotDownloaded } from "../batches.ts";
import { cargoFolders } from "../cargo-folders.ts";
import type { StoreContext } from "../context.ts";
import type { Release } from "../crate-store.ts";
import type { RegistryClient } from "../remote/client.ts";
import { OwnShelf } from "./own-shelf.ts";
import type { IndexRecord } from "./record.ts";
import { fitsLockfile, recordFrom, releasesFrom, requireRecord } from "./records.ts";
import { type Copy, directoryShelf, type Shelf } from "./shelf.ts";

/** A registry's index: from Cargo's cache or ours, whichever is newer, and from the registry when neither will do. */
export class RemoteIndex {
  readonly label: string;
  private readonly context: StoreContext;
  private readonly registry: RegistrySource;
  private readonly key: string;
  private readonly own: OwnShelf;
  private readonly cargoShelves: readonly Shelf[];
  private readonly known = new Map<string, readonly Copy[]>();
  private readonly refreshed = new Map<string, Promise<Copy>>();
  private connection: Promise<RegistryClient> | undefined;

  constructor(context: StoreContext, registry: RegistrySource) {
    this.context = context;
    this.registry = registry;
    this.label = registry.isCratesIo ? "crates.io" : displayUrl(registry.url);
    this.key = withoutCredentials(registry.id);
    this.own = new OwnShelf(context.cache, this.key);
    const { paths, areCertain } = cargoFolders(context.cargoConfig.home, "index", registry);
    this.cargoShelves = paths.map((path) => directoryShelf(join(path, ".cache"), areCertain));
  }

  /** What a version declares never changes, so a copy of any age will do. */
  record(wanted: Package): IndexRecord | Promise<IndexRecord> {
    const records = this.copies(wanted.name).map((copy) => this.recordIn(copy, wanted));
    const fitting = records.find((record) => fitsLockfile(record, wanted));
    if (fitting) return fitting;
    if (!this.context.network.offline) {
      return this.refresh(wanted.name).then((copy) => requireRecord(this.recordIn(copy, wanted), wanted, this.label));
    }
    const other = records.find(Boolean);
    if (other) return requireRecord(other, wanted, this.label);
    throw new NotDownloaded(`${wanted.name} ${wanted.version}`);
  }

  /** For the yank status, which does change. */
  currentRecord(wanted: Package, mayFetch: boolean): IndexRecord | undefined | Promise<IndexRecord | undefined> {
    return this.current(wanted.name, mayFetch, (copy) => {
      const record = this.recordIn(copy, wanted);
      return copy.fetchedAt !== undefined || fitsLockfile(record, wanted) ? record : undefined;
    });
  }

  releases(name: string, mayFetch: boolean): Release[] | undefined | Promise<Release[] | undefined> {
    return this.current(name, mayFetch, (copy) => releasesFrom(this.context.pack, this.key, copy, name));
  }

  client(): Promise<RegistryClient> {
    this.connection ??= import("../remote/connect.ts").then(({ connect }) => connect(this.context, this.registry));
    return this.connection;
  }

  private current<T>(
    name: string,
    mayFetch: boolean,
    read: (copy: Copy) => T | undefined,
  ): T | undefined | Promise<T | undefined> {
    // An older copy is no stand-in for the newest: it may be from before a yank.
    const [newest] = this.copies(name);
    const value = newest && read(newest);
    if (mayFetch && !this.context.network.offline) {
      if (value === undefined) return this.refresh(name).then(read);
      const isCurrent = newest?.isOwn && isFresh(newest.fetchedAt, this.context.refreshInterval);
      return isCurrent ? value : this.refresh(name, newest).then(read);
    }
    if (value !== undefined || !newest?.isOwn || newest.read()) return value;
    throw new NotDownloaded(`the index entry of ${name}`, ["the copy in deny's cache is damaged"]);
  }

  private recordIn(copy: Copy, wanted: Package): IndexRecord | undefined {
    return recordFrom(this.context.pack, this.key, copy, wanted);
  }

  /** The newest first. */
  private copies(name: string): readonly Copy[] {
    let copies = this.known.get(name);
    if (!copies) {
      const found = [this.own.find(name), ...this.cargoShelves.map((shelf) => shelf(name))];
      copies = found.filter((copy) => copy !== undefined).sort((a, b) => (b.fetchedAt ?? 0) - (a.fetchedAt ?? 0));
      this.known.set(name, copies);
    }
    return copies;
  }

  /** Asks the registry at most once in a run. `usable` is a copy that it may confirm instead of sending another. */
  private refresh(name: string, usable?: Copy): Promise<Copy> {
    const refreshing = this.refreshed.get(name) ?? this.fetch(name, usable);
    this.refreshed.set(name, refreshing);
    return refreshing;
  }

  private async fetch(name: string, usable: Copy | undefined): Promise<Copy> {
    this.context.batches.announce(`Updating the index of ${this.label}`);
    const client = await this.client();
    const copy = this.own.put(name, await client.entry(name, usable));
    this.known.set(name, [copy]);
    return copy;
  }
}
