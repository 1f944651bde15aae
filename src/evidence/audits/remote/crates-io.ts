import type { Cache } from "../../../base/cache/cache.ts";
import { Failure } from "../../../base/failure.ts";
import type { Package } from "../../../project/cargo/package.ts";
import { CRATES_IO } from "../../../project/cargo/source.ts";
import { compareVersions } from "../../../project/cargo/version.ts";
import type { CrateStore, Release } from "../../../project/registry/crate-store.ts";
import { condensed, type Listing, readListing } from "./listing.ts";
import type { Web } from "./web.ts";

/** How a package from elsewhere compares with the crate of its name on crates.io. */
export type Likeness = "same" | "different" | "absent" | "unknown";

const LISTINGS = "vet/listings";

/** What crates.io, or the mirror that replaces it, says today. Each question is asked once. */
export class CratesIo {
  readonly #store: CrateStore;
  readonly #web: Web;
  readonly #cache: Cache;
  readonly #releases = new Map<string, Promise<readonly Release[] | undefined>>();
  readonly #listings = new Map<string, Promise<Listing | undefined>>();
  #hasWarned = false;

  constructor(store: CrateStore, web: Web, cache: Cache) {
    this.#store = store;
    this.#web = web;
    this.#cache = cache;
  }

  /** Undefined if the index cannot be had. */
  releases(name: string): Promise<readonly Release[] | undefined> {
    const releases = this.#releases.get(name) ?? this.#store.versions(CRATES_IO, [name], true).then(([list]) => list);
    this.#releases.set(name, releases);
    return releases;
  }

  /** In order; none if there is no such crate. */
  async versions(name: string): Promise<string[]> {
    const releases = await this.releases(name);
    if (releases) return releases.map(({ version }) => version).sort(compareVersions);
    throw new Failure(`cannot learn which versions of ${name} crates.io has`, {
      remedy: "check the network, or pass --locked to rely on imports.lock",
    });
  }

  /** Undefined if there is no such crate. */
  listing(name: string): Promise<Listing | undefined> {
    const listing = this.#listings.get(name) ?? this.#fetchListing(name);
    this.#listings.set(name, listing);
    return listing;
  }

  async likenessOf(local: Package): Promise<Likeness> {
    try {
      const listing = await this.listing(local.name);
      if (!listing) return "absent";
      const [manifest] = await this.#store.manifests([local]);
      const agrees = (key: "description" | "repository"): boolean =>
        listing[key] !== undefined && listing[key] === manifest?.fields[key];
      return agrees("description") || agrees("repository") ? "same" : "different";
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const doubt = `cannot tell whether ${local.name} is a copy of a published crate: ${error.message}`;
      this.#web.environment.log(
        this.#hasWarned ? "info" : "warn",
        this.#hasWarned ? doubt : `${doubt} (--verbose info names any others)`,
      );
      this.#hasWarned = true;
      return "unknown";
    }
  }

  /** The address of the registry's site and web API. */
  async site(): Promise<string> {
    const api = await this.#store.webApi(CRATES_IO);
    if (api !== undefined) return api.replace(/\/$/, "");
    throw new Failure("the index of crates.io, or of its mirror, names no web API", {
      remedy: "give the mirror's config.json an `api`, or pass --locked to rely on imports.lock",
    });
  }

  /** Who published a version never changes, so an answer holds until the index shows another version. */
  async #fetchListing(name: string): Promise<Listing | undefined> {
    const versions = await this.versions(name);
    if (versions.length === 0) return undefined;
    const url = `${await this.site()}/api/v1/crates/${name}`;
    const known = readListing(this.#cache.recall(LISTINGS, url));
    if (known && versions.every((version) => known.versions.has(version))) return known;
    const answer = condensed(await this.#web.text(url));
    const listing = readListing(answer);
    if (!listing) throw new Failure(`the answer from ${url} does not describe a crate`, { remedy: "try again later" });
    this.#cache.remember(LISTINGS, url, answer);
    return listing;
  }
}
