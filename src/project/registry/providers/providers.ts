import { Failure } from "../../../base/failure.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import { displayUrl } from "../../../base/net/address.ts";
import type { Package } from "../../cargo/package.ts";
import { CRATES_IO, type RegistrySource, type RemoteSource } from "../../cargo/source.ts";
import type { StoreContext } from "../context.ts";
import { originOf } from "../replacement.ts";
import { GitRepository } from "./git-repository.ts";
import { LocalRegistry } from "./local-registry.ts";
import { type Catalogue, PackagesOnDisk, type Provider } from "./provider.ts";
import { RemoteRegistry } from "./remote-registry.ts";
import { VendorDirectory } from "./vendor-directory.ts";
import { VendoredCatalogue } from "./vendored-catalogue.ts";

/** Chooses the provider for each source, following Cargo's source replacement, and makes each once. */
export class Providers {
  private readonly context: StoreContext;
  private readonly onDisk = new PackagesOnDisk();
  private readonly bySource = new Map<string, Provider>();
  private readonly catalogues = new Map<string, Catalogue>();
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
