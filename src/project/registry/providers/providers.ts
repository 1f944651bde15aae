import { Failure } from "../../../base/failure.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { describeAge } from "../../../base/net/fallback.ts";
import type { Package } from "../../cargo/package.ts";
import { CRATES_IO, type RegistrySource, type RemoteSource } from "../../cargo/source.ts";
import { andThen } from "../batches.ts";
import type { StoreContext } from "../context.ts";
import type { Release } from "../crate-store.ts";
import { knownIndexAddress } from "../index/address.ts";
import type { Demand } from "../index/freshness.ts";
import { releaseOf } from "../index/record.ts";
import type { RemoteIndex } from "../index/remote-index.ts";
import { originOf } from "../replacement.ts";
import { GitRepository } from "./git-repository.ts";
import { LocalRegistry } from "./local-registry.ts";
import { type Catalogue, type Eventually, PackagesOnDisk, type Provider } from "./provider.ts";
import { RemoteRegistry } from "./remote-registry.ts";
import { VendorDirectory } from "./vendor-directory.ts";

/** Chooses the provider for each source, following Cargo's source replacement, and makes each once. */
export class Providers {
  private readonly context: StoreContext;
  private readonly onDisk = new PackagesOnDisk();
  private readonly bySource = new Map<string, Provider>();
  private readonly catalogues = new Map<string, VendoredCatalogue>();
  private readonly remotes = new Map<string, RemoteRegistry>();

  constructor(context: StoreContext) {
    this.context = context;
  }

  of({ source, manifest }: Package): Provider {
    return manifest || source.kind === "path" ? this.onDisk : this.ofSource(source);
  }

  catalogue(registry: RegistrySource): Catalogue {
    const provider = this.ofSource(registry);
    if (provider instanceof RemoteRegistry || provider instanceof LocalRegistry) return provider;
    const { index } = this.remote(registry);
    return getOrInsert(this.catalogues, registry.id, () => new VendoredCatalogue(this.context, registry, index));
  }

  /** Returns the registry's mirror, if it has one, and then the registry itself. */
  remotesFor(registry: RegistrySource): RemoteRegistry[] {
    const provider = this.ofSource(registry);
    return [...new Set([...(provider instanceof RemoteRegistry ? [provider] : []), this.remote(registry)])];
  }

  /** Tells when the index that serves a registry last answered about a crate. */
  askedAt(registry: RegistrySource, name: string): number {
    const provider = this.ofSource(registry);
    return (provider instanceof RemoteRegistry ? provider : this.remote(registry)).index.askedAt(name);
  }

  /** Says which yank statuses could not be refreshed. */
  warnOfOutdated(): void {
    for (const { index } of this.remotes.values()) index.warnOfOutdated();
    for (const catalogue of this.catalogues.values()) catalogue.warnOfOutdated();
  }

  private ofSource(source: RemoteSource): Provider {
    const key = source.kind === "git" ? `${source.id}#${source.commit}` : source.id;
    return getOrInsert(this.bySource, key, () => this.create(source));
  }

  private create(source: RemoteSource): Provider {
    const { context } = this;
    const origin = originOf(source, context.cargoConfig);
    if (origin.kind === "local-registry") return new LocalRegistry(context, origin.path);
    if (origin.kind === "directory") return new VendorDirectory(context, origin.path, () => this.unreplaced(source));
    if (origin.kind === "registry" && source.kind === "registry") return this.remote(origin);
    if (origin.kind === "git" && source.kind === "git") return this.unreplaced({ ...origin, commit: source.commit });
    throw new Failure(`Cargo's configuration replaces ${displayUrl(source.url)} with a ${origin.kind} source`, {
      remedy: "replace it with a source of the same kind, or with a vendor directory",
    });
  }

  private unreplaced(source: RemoteSource): Provider {
    return source.kind === "git" ? new GitRepository(this.context, source) : this.remote(source);
  }

  private remote(registry: RegistrySource): RemoteRegistry {
    // Both indexes of crates.io say the same, so one copy serves.
    const asked = registry.isCratesIo ? CRATES_IO : registry;
    return getOrInsert(this.remotes, asked.id, () => new RemoteRegistry(this.context, asked));
  }
}

/**
 * A vendor directory knows nothing of yanks, so its registry is asked. Projects vendor in order to work without that
 * registry, though: if it is out of reach, the run warns and goes on with the entries that are on this machine.
 */
class VendoredCatalogue implements Catalogue {
  private readonly context: StoreContext;
  private readonly upstream: RemoteIndex;
  private mayFetch: boolean;
  private failure: Failure | undefined;
  /** The entries that have stood in since the last warning were known to be right at these times. */
  private readonly outdated = new Map<string, number | undefined>();

  constructor(context: StoreContext, registry: RegistrySource, upstream: RemoteIndex) {
    this.context = context;
    this.upstream = upstream;
    this.mayFetch = !context.network.offline && knownIndexAddress(registry, context) !== undefined;
  }

  release(wanted: Package, demand: Demand): Eventually<Release | undefined> {
    const record = this.attempt(wanted.name, (mayFetch) =>
      this.upstream.currentRecord(wanted, mayFetch ? demand : undefined),
    );
    return andThen(record, (found) => found && releaseOf(wanted.version, found));
  }

  versions(name: string, demand: Demand, insist: boolean): Eventually<readonly Release[] | undefined> {
    if (insist) return this.upstream.releases(name, demand);
    return this.attempt(name, (mayFetch) => this.upstream.releases(name, mayFetch ? demand : undefined));
  }

  warnOfOutdated(): void {
    const { failure, outdated } = this;
    if (!failure || outdated.size === 0) return;
    const oldest = Math.min(...[...outdated.values()].filter((time) => time !== undefined));
    const age = Number.isFinite(oldest) ? `, and is up to ${describeAge(oldest)} old` : "";
    const warning = `the yank status of vendored crates may be out of date${age}: ${failure.message}`;
    this.context.environment.log("warn", warning);
    outdated.clear();
  }

  private attempt<T>(name: string, ask: (mayFetch: boolean) => Eventually<T>): Eventually<T> {
    if (this.failure) this.outdated.set(name, this.upstream.knownAt(name));
    const { mayFetch } = this;
    const answer = ask(mayFetch);
    if (!mayFetch || !(answer instanceof Promise)) return answer;
    return answer.catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      this.failure ??= error;
      this.mayFetch = false;
      return this.attempt(name, ask);
    });
  }
}
