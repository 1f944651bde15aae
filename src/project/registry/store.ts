import { Failure } from "../../base/failure.ts";
import { isTable } from "../../base/toml/parse.ts";
import type { Manifest, Package, PackageFacts, Summary } from "../cargo/package.ts";
import type { RegistrySource } from "../cargo/source.ts";
import { andThen } from "./batches.ts";
import { DirectoryFiles } from "./contents/directory-files.ts";
import type { StoreContext } from "./context.ts";
import type { CrateFiles, CrateStore, Derivation, Release } from "./crate-store.ts";
import { isCrateName } from "./index/layout.ts";
import type { Eventually, Provider } from "./providers/provider.ts";
import { Providers } from "./providers/providers.ts";

export class Store implements CrateStore {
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
    return this.remembering(packages, "facts", isFacts, (provider, wanted) => provider.facts(wanted));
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

  derive<T>(packages: readonly Package[], derivation: Derivation<T>): Promise<T[]> {
    return this.remembering(
      packages,
      `derived ${derivation.key}`,
      (stored) => derivation.isValid(stored),
      (provider, wanted) => andThen(provider.files(wanted), (files) => derivation.compute(files, wanted)),
    );
  }

  releases(packages: readonly Package[]): Promise<(Release | undefined)[]> {
    return this.context.batches.map(packages, (wanted) =>
      wanted.source.kind === "registry" ? this.providers.catalogue(wanted.source).release(wanted) : undefined,
    );
  }

  versions(
    registry: RegistrySource,
    names: readonly string[],
    insist = false,
  ): Promise<(readonly Release[] | undefined)[]> {
    return this.context.batches.map(names, (name) =>
      isCrateName(name) ? this.providers.catalogue(registry).versions(name, insist) : [],
    );
  }

  async webApi(registry: RegistrySource): Promise<string | undefined> {
    for (const { index } of this.context.network.offline ? [] : this.providers.remotesFor(registry)) {
      const api = await (await index.client()).webApi();
      if (api !== undefined) return api;
    }
    return undefined;
  }

  async repositoryFiles(url: string, revision: string): Promise<CrateFiles> {
    const { checkoutRevision } = await import("./checkouts/make-checkout.ts");
    const root = await checkoutRevision(this.context, url, revision);
    return new DirectoryFiles(root, root);
  }

  async prefetch(packages: readonly Package[]): Promise<void> {
    const { cache } = this.context;
    await this.releases(packages);
    await this.summaries(packages);
    await this.each(packages, (provider, wanted) => provider.prefetch(wanted));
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
  }

  private each<T>(
    packages: readonly Package[],
    ask: (provider: Provider, wanted: Package) => Eventually<T>,
  ): Promise<T[]> {
    return this.context.batches.map(packages, (wanted) => ask(this.providers.of(wanted), wanted));
  }

  /** Answers from the tables for packages whose files cannot change. */
  private remembering<T>(
    packages: readonly Package[],
    tableName: string,
    isValid: (stored: unknown) => stored is T,
    compute: (provider: Provider, wanted: Package) => Eventually<T>,
  ): Promise<T[]> {
    return this.each(packages, (provider, wanted) => {
      const key = provider.identity(wanted);
      if (key === undefined) return compute(provider, wanted);
      const table = this.context.tables.table(tableName);
      const stored = table.get(key);
      if (stored !== undefined && isValid(stored)) return stored;
      return andThen(compute(provider, wanted), (value) => {
        table.set(key, value);
        return value;
      });
    });
  }
}

function isFacts(stored: unknown): stored is PackageFacts {
  return isTable(stored) && typeof stored.isProcMacro === "boolean";
}
