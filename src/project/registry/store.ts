import { Cache } from "../../base/cache/cache.ts";
import { cacheLimit } from "../../base/cache/limit.ts";
import { Downloads } from "../../base/cache/marks.ts";
import { Scratch } from "../../base/cache/scratch.ts";
import { CacheTables } from "../../base/cache/tables.ts";
import { keepWithinLimit } from "../../base/cache/upkeep.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { Network } from "../../base/net/network.ts";
import { chosenInterval } from "../../base/net/refresh.ts";
import { type CargoConfig, loadCargoConfig } from "../cargo/config.ts";
import type { Manifest, Package, PackageFacts, Summary } from "../cargo/package.ts";
import type { RegistrySource } from "../cargo/source.ts";
import { lazy } from "../lazy.ts";
import { andThen, Batches } from "./batches.ts";
import { DirectoryFiles } from "./contents/directory-files.ts";
import type { StoreContext } from "./context.ts";
import type { CrateFiles, CrateReader, CrateReaders, CrateStore, Release } from "./crate-store.ts";
import { type Demand, FOR_OFFLINE, listDemand, PARALLEL_QUESTIONS, spreadOut, yankDemand } from "./index/freshness.ts";
import { isCrateName } from "./index/layout.ts";
import type { Eventually, Provider } from "./providers/provider.ts";
import { Providers } from "./providers/providers.ts";

class RegistryStore implements CrateStore {
  private readonly context: StoreContext;
  private readonly providers: Providers;

  constructor(context: StoreContext) {
    this.context = context;
    this.providers = new Providers(context);
  }

  summaries(packages: readonly Package[]): Promise<Summary[]> {
    return this.each(packages, (provider, wanted) => provider.summary(wanted));
  }

  facts(packages: readonly Package[]): Promise<PackageFacts[]> {
    return this.each(packages, (provider, wanted) => {
      const identity = provider.identity(wanted);
      if (identity === undefined) return provider.facts(wanted);
      const table = this.context.tables.table<PackageFacts>("facts");
      return (
        table.get(identity) ??
        andThen(provider.facts(wanted), (facts) => {
          table.set(identity, facts);
          return facts;
        })
      );
    });
  }

  manifests(packages: readonly Package[]): Promise<Manifest[]> {
    return this.each(packages, (provider, wanted) => provider.manifest(wanted));
  }

  files(packages: readonly Package[]): Promise<CrateFiles[]> {
    return this.each(packages, (provider, wanted) => provider.files(wanted));
  }

  locations(packages: readonly Package[]): Promise<string[]> {
    return this.each(packages, (provider, wanted) => provider.location(wanted));
  }

  read<T>(packages: readonly Package[], reader: CrateReader<T>): Promise<T[]> {
    return this.each(packages, (provider, wanted) =>
      andThen(this.pass(provider, wanted, [reader]), ([result]) => result as T),
    );
  }

  readTogether<Results>(packages: readonly Package[], readers: CrateReaders<Results>): Promise<Results[]> {
    const names = Object.keys(readers);
    return this.each(packages, (provider, wanted) =>
      andThen(
        this.pass(provider, wanted, Object.values(readers)),
        (results) => Object.fromEntries(names.map((name, index) => [name, results[index]])) as Results,
      ),
    );
  }

  releases(packages: readonly Package[], stalenessLimit = 0): Promise<(Release | undefined)[]> {
    return this.releasesAs(yankDemand(this.context, stalenessLimit), packages);
  }

  async versions(
    registry: RegistrySource,
    names: readonly string[],
    insist = false,
  ): Promise<(readonly Release[] | undefined)[]> {
    const demand = insist ? listDemand(this.context) : yankDemand(this.context, Number.POSITIVE_INFINITY);
    const lists = await this.context.batches.map(names, (name) =>
      isCrateName(name) ? this.providers.catalogue(registry).versions(name, demand, insist) : [],
    );
    this.providers.warnOfOutdated();
    return lists;
  }

  async webApi(registry: RegistrySource): Promise<string | undefined> {
    for (const { index } of this.context.network.offline ? [] : this.providers.remotesFor(registry)) {
      const api = await (await index.client()).webApi();
      if (api !== undefined) return api;
    }
    return undefined;
  }

  async repositoryFiles(url: string, revision: string): Promise<CrateFiles> {
    const { checkoutRevision } = await lazy.makeCheckout();
    const root = await checkoutRevision(this.context, url, revision);
    return new DirectoryFiles(root, root);
  }

  async prefetch(packages: readonly Package[]): Promise<void> {
    const { cache, downloads } = this.context;
    await downloads.keeping(async () => {
      await this.releasesAs(FOR_OFFLINE, packages);
      await this.summaries(packages);
      await this.each(packages, (provider, wanted) => provider.prefetch(wanted));
    });
    if (cache.directory === undefined || cache.writeFault !== undefined) {
      throw new Failure(cache.writeFault ?? "the cache is switched off, so nothing that is fetched can be kept", {
        remedy: "unset DENY_NO_CACHE, and let DENY_CACHE_DIR name a writable directory with free space",
      });
    }
  }

  async close(): Promise<void> {
    await this.context.network.close();
    this.context.tables.save();
    this.context.scratch.remove();
    this.context.downloads.mark();
    await keepWithinLimit(this.context.environment, this.context.cache);
  }

  private async releasesAs(asked: Demand, packages: readonly Package[]): Promise<(Release | undefined)[]> {
    const demand = spreadOut(asked, packages.length);
    const releases = new Array<Release | undefined>(packages.length).fill(undefined);
    const lookUp = (index: number): Eventually<void> => {
      const wanted = packages[index];
      if (wanted?.source.kind !== "registry") return;
      return andThen(this.providers.catalogue(wanted.source).release(wanted, demand), (release) => {
        releases[index] = release;
      });
    };
    await this.context.batches.map(this.inTurn(demand, packages), lookUp, PARALLEL_QUESTIONS);
    this.providers.warnOfOutdated();
    return releases;
  }

  /** Orders the packages' positions. Time may run out, so the crate that has waited longest comes first. */
  private inTurn(demand: Demand, packages: readonly Package[]): number[] {
    const positions = [...packages.keys()];
    if (!demand.isRoutine || this.context.network.offline) return positions;
    const times = packages.map(({ name, source }) =>
      source.kind === "registry" ? this.providers.askedAt(source, name) : 0,
    );
    return positions.sort((a, b) => (times[a] ?? 0) - (times[b] ?? 0));
  }

  private each<T>(
    packages: readonly Package[],
    ask: (provider: Provider, wanted: Package) => Eventually<T>,
  ): Promise<T[]> {
    return this.context.batches.map(packages, (wanted) => ask(this.providers.of(wanted), wanted));
  }

  /** The readers that have no kept result start in the same tick, so they share one unpacking of an archive. */
  private pass(provider: Provider, wanted: Package, readers: readonly CrateReader<unknown>[]): Eventually<unknown[]> {
    const identity = provider.identity(wanted) ?? "";
    const runs = readers.map((reader) => {
      const table = identity && reader.key ? this.context.tables.table(`read ${reader.key}`) : undefined;
      return { reader, table, result: table?.get(identity) };
    });
    const results = (): unknown[] => runs.map(({ result }) => result);
    const due = runs.filter(({ result }) => result === undefined);
    if (due.length === 0) return results();
    const readsAll = due.some(({ reader }) => reader.readsAll);
    return andThen(provider.files(wanted, readsAll), async (files) => {
      const prepared = await Promise.all(due.map(({ reader }) => reader.prepare?.(wanted)));
      await Promise.all(
        due.map(async (run, index) => {
          const result = await run.reader.read(files, wanted, prepared[index]);
          if (result !== undefined && (run.reader.isLasting?.(result) ?? true)) run.table?.set(identity, result);
          run.result = result;
        }),
      );
      return results();
    });
  }
}

export interface StoreOptions {
  readonly environment: Environment;
  readonly cargoConfig: CargoConfig;
  /** A copy of a workspace, such as an earlier revision, names its original, which alone decides on logins. */
  readonly originalDirectory?: string | undefined;
  /** The network is closed with the store. */
  readonly network: Network;
  /** Names the workspace, such as by its lockfile's path: what is learnt of its crates is kept together. */
  readonly scope?: string | undefined;
  /** An index entry counts as current for this many milliseconds, whatever the user's setting. */
  readonly refreshInterval?: number | undefined;
}

/** The store reads nothing until it is asked. */
export function openCrateStore(options: StoreOptions): CrateStore {
  const { environment, cargoConfig, network, originalDirectory } = options;
  // A mistyped setting is refused at the start, whether or not the run comes to need it.
  chosenInterval(environment);
  cacheLimit(environment);
  const cache = new Cache(environment);
  return new RegistryStore({
    environment,
    cargoConfig,
    loginConfig: () => (originalDirectory ? loadCargoConfig(environment, originalDirectory) : cargoConfig),
    network,
    cache,
    downloads: new Downloads(cache, options.scope ?? "", environment.now),
    tables: new CacheTables(cache, options.scope ?? ""),
    scratch: new Scratch(),
    batches: new Batches(environment),
    refreshInterval: options.refreshInterval,
  });
}
