import { setTimeout as sleep } from "node:timers/promises";
import type { Cache } from "../../../base/cache/cache.ts";
import { Failure } from "../../../base/failure.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import type { Package } from "../../../project/cargo/package.ts";
import { CRATES_IO } from "../../../project/cargo/source.ts";
import { compareVersions } from "../../../project/cargo/version.ts";
import type { CrateStore, Release } from "../../../project/registry/crate-store.ts";
import { type CrateListing, condensed, readListing } from "./listing.ts";
import type { Web } from "./web.ts";

/** This says how a package from another source compares with the crate of its name on crates.io. */
export type CratesIoMatch = "same" | "different" | "absent" | "unknown";

const LISTINGS = "vet/listings";
/** crates.io allows its API one request a second. */
const DEFAULT_INTERVAL_MS = 1000;
/** At that rate, hints are not worth more requests than this in one run. */
const MAX_HINT_REQUESTS = 10;

/** Asks crates.io, or the mirror that replaces it. Each question is asked once. */
export class CratesIo {
  private readonly store: CrateStore;
  private readonly web: Web;
  private readonly cache: Cache;
  private readonly releasesByName = new Map<string, Promise<readonly Release[] | undefined>>();
  private readonly listingsByName = new Map<string, Promise<CrateListing | undefined>>();
  private hasWarned = false;
  private lastAnswerTime = Promise.resolve(-Infinity);
  private hintRequests = 0;

  constructor(store: CrateStore, web: Web, cache: Cache) {
    this.store = store;
    this.web = web;
    this.cache = cache;
  }

  /** The result is undefined if the index cannot be read. */
  releases(name: string): Promise<readonly Release[] | undefined> {
    return getOrInsert(this.releasesByName, name, () =>
      this.store.versions(CRATES_IO, [name], true).then(([list]) => list),
    );
  }

  /** The versions are in order. A crate that does not exist has none. */
  async versions(name: string): Promise<string[]> {
    const releases = await this.releases(name);
    if (releases) return releases.map(({ version }) => version).sort(compareVersions);
    throw new Failure(`cannot learn which versions of ${name} crates.io has`, {
      remedy: "check the network, or pass --locked to rely on imports.lock",
    });
  }

  /** The result is undefined if there is no such crate. */
  listing(name: string): Promise<CrateListing | undefined> {
    return getOrInsert(this.listingsByName, name, () => this.fetchListing(name));
  }

  /** Unlike `listing`, this gives up once the run has waited long enough for hints. The cache fills over later runs. */
  async listingForHint(name: string): Promise<CrateListing | undefined> {
    const isFree = this.listingsByName.has(name) || this.interval() === 0 || (await this.cachedListing(name));
    if (isFree || ++this.hintRequests <= MAX_HINT_REQUESTS) return this.listing(name);
    if (this.hintRequests === MAX_HINT_REQUESTS + 1) {
      const message = `some publishers are not shown: crates.io's API is slow to ask, so each run looks up ${MAX_HINT_REQUESTS} more`;
      this.web.environment.log("warn", message);
    }
    return undefined;
  }

  async likenessOf(local: Package): Promise<CratesIoMatch> {
    try {
      const listing = await this.listing(local.name);
      if (!listing) return "absent";
      const [manifest] = await this.store.manifests([local]);
      const agrees = (key: "description" | "repository"): boolean =>
        listing[key] !== undefined && listing[key] === manifest?.fields[key];
      return agrees("description") || agrees("repository") ? "same" : "different";
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const doubt = `cannot tell whether ${local.name} is a copy of a published crate: ${error.message}`;
      this.web.environment.log(
        this.hasWarned ? "info" : "warn",
        this.hasWarned ? doubt : `${doubt} (--verbose info names any others)`,
      );
      this.hasWarned = true;
      return "unknown";
    }
  }

  /** Gives the address of the registry's site and web API. */
  async site(): Promise<string> {
    const api = await this.store.webApi(CRATES_IO);
    if (api !== undefined) return api.replace(/\/$/, "");
    throw new Failure("the index of crates.io, or of its mirror, names no web API", {
      remedy: "give the mirror's config.json an `api`, or pass --locked to rely on imports.lock",
    });
  }

  private async listingUrl(name: string): Promise<string> {
    return `${await this.site()}/api/v1/crates/${name}`;
  }

  /** Who published a version never changes, so an answer holds until the index shows another version. */
  private async cachedListing(name: string): Promise<CrateListing | undefined> {
    const versions = await this.versions(name);
    const known = readListing(this.cache.recall(LISTINGS, await this.listingUrl(name)));
    return known && versions.every((version) => known.versions.has(version)) ? known : undefined;
  }

  private async fetchListing(name: string): Promise<CrateListing | undefined> {
    if ((await this.versions(name)).length === 0) return undefined;
    const known = await this.cachedListing(name);
    if (known) return known;
    const url = await this.listingUrl(name);
    const answer = condensed(await this.askInTurn(url));
    const listing = readListing(answer);
    if (!listing) throw new Failure(`the answer from ${url} does not describe a crate`, { remedy: "try again later" });
    this.cache.remember(LISTINGS, url, answer);
    return listing;
  }

  /** Asks one question at a time, with the interval between an answer and the next question. */
  private askInTurn(url: string): Promise<string> {
    const answer = this.lastAnswerTime.then(async (time) => {
      await sleep(Math.max(time + this.interval() - performance.now(), 0));
      return this.web.text(url);
    });
    const now = (): number => performance.now();
    this.lastAnswerTime = answer.then(now, now);
    return answer;
  }

  private interval(): number {
    const written = this.web.environment.variables.DENY_VET_API_INTERVAL;
    if (!written) return DEFAULT_INTERVAL_MS;
    if (/^\d{1,4}(?:\.\d+)?$/.test(written)) return Number(written) * 1000;
    throw new Failure(`DENY_VET_API_INTERVAL is '${written}', not a number of seconds`, {
      remedy: "correct or unset it",
    });
  }
}
