import { DAY } from "../../base/calendar.ts";
import { groupBy } from "../../base/group-by.ts";
import type { AdvisoriesConfig } from "../../checks/advisories/config.ts";
import { matchesSpec } from "../../policy/config/package-spec.ts";
import type { Package, Summary } from "../../project/cargo/package.ts";
import { matchesPackageIdSpec, type PackageIdSpec } from "../../project/cargo/package-id-spec.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { ProjectBase } from "../../project/graph/project.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { Release } from "../../project/registry/crate-store.ts";
import { originOf } from "../../project/registry/replacement.ts";
import type { Reason } from "../../report/update/account.ts";
import { counted } from "../../report/wording.ts";
import { isNewerRust, rustVersionReason, strictestMemberFor } from "./rust-version.ts";
import { atVersion, keyOf, type LockfileSnapshot, titleOf } from "./snapshot.ts";

export interface AgeRule {
  readonly policy: AdvisoriesConfig["releaseAge"];
  /** The user has decided to take these at any age. */
  readonly allowed: readonly PackageIdSpec[];
}

const [MINUTE, HOUR] = [60_000, 3_600_000];
/** Most malicious releases have been found and deleted within this time. */
const USUAL_AGE = { milliseconds: 3 * DAY, text: "3 days" };

/** Tells what the indexes offer, and which releases are not to be taken whatever else the lockfile holds. */
export class Releases {
  private readonly project: ProjectBase;
  private readonly base: LockfileSnapshot;
  private readonly age: AgeRule;
  private readonly lists = new Map<string, readonly Release[] | undefined>();
  private readonly refused = new Map<string, Reason>();

  constructor(project: ProjectBase, base: LockfileSnapshot, age: AgeRule) {
    this.project = project;
    this.base = base;
    this.age = age;
  }

  /** Asks for the entries of these crates at once. The other methods know only the crates that were loaded. */
  async load(packages: Iterable<Package>): Promise<void> {
    const due = [...packages].filter((each) => !this.lists.has(listKey(each)));
    for (const batch of groupBy(due, ({ source }) => source.id).values()) {
      const source = batch[0]?.source;
      if (source?.kind !== "registry") continue;
      const names = [...new Set(batch.map(({ name }) => name))];
      const lists = await this.project.store.versions(source, names);
      for (const [index, name] of names.entries()) {
        const sorted = lists[index]?.toSorted((a, b) => compareVersions(a.version, b.version));
        this.lists.set(listKey({ name, source }), sorted);
      }
    }
  }

  /** Lists the unyanked releases, the oldest first. Without a list, only Cargo can tell what there is to choose from. */
  offered(crate: Package): readonly Release[] | undefined {
    if (crate.source.kind !== "registry") return [];
    return this.isVendored(crate) ? undefined : this.lists.get(listKey(crate))?.filter(({ yanked }) => !yanked);
  }

  isVendored({ source }: Package): boolean {
    return source.kind !== "path" && originOf(source, this.project.cargoConfig).kind === "directory";
  }

  get isOffline(): boolean {
    return this.project.network.offline;
  }

  releaseOf(crate: Package): Release | undefined {
    return this.lists.get(listKey(crate))?.find(({ version }) => version === crate.version);
  }

  async summaryOf(crate: Package): Promise<Summary | undefined> {
    return (await this.project.store.summaries([crate]))[0];
  }

  /** Reads a release's manifest, for which it may have to be downloaded. */
  async licenseOf(crate: Package): Promise<string | undefined> {
    const checksum = this.releaseOf(crate)?.checksum;
    return (await this.project.store.facts([{ ...crate, checksum }]))[0]?.license;
  }

  /** Remembers what the checks found, so that the release is not tried again. */
  refuse(crate: Package, reason: Reason): void {
    if (!this.refused.has(keyOf(crate))) this.refused.set(keyOf(crate), reason);
  }

  /** Says why `version` may not take the place of `locked`. A version that was locked at the start always may. */
  refusalOf(snapshot: LockfileSnapshot, locked: ResolvedPackage, version = locked.version): Reason | undefined {
    const crate = atVersion(locked, version);
    if (this.base.find(crate)) return undefined;
    const release = this.releaseOf(crate);
    if (release?.yanked) return { text: `${titleOf(crate)} has been yanked` };
    // Cargo reads the index later than we do, or from an older copy. What only it has seen is the newest or was deleted.
    if (!release && crate.source.kind === "registry" && this.offered(crate)) {
      return { text: `${titleOf(crate)} is not in the index as it was read, so it is brand new or has been deleted` };
    }
    return (
      this.refused.get(keyOf(crate)) ??
      this.rustRefusal(snapshot, locked, crate, release?.rustVersion) ??
      this.ageRefusal(crate, Date.parse(release?.publishedAt ?? ""))
    );
  }

  /** A crate that already needs a newer Rust than the workspace promises may go on needing that one. */
  rustRefusal(
    snapshot: LockfileSnapshot,
    locked: ResolvedPackage,
    crate: Package,
    needed?: string,
  ): Reason | undefined {
    const member = strictestMemberFor(snapshot, locked);
    if (!member || needed === undefined || !isNewerRust(needed, member.facts.rustVersion)) return undefined;
    const earlier = this.base.compatibleWith(crate);
    if (earlier && !isNewerRust(needed, this.releaseOf(earlier)?.rustVersion)) return undefined;
    return rustVersionReason(crate, needed, member);
  }

  private ageRefusal(crate: Package, publishedAt: number): Reason | undefined {
    const { policy, allowed } = this.age;
    const minimum = policy?.minimum ?? USUAL_AGE;
    const age = Math.max(this.project.environment.now.getTime() - publishedAt, 0);
    if (!(age < minimum.milliseconds) || policy?.ignore.some(({ spec }) => matchesSpec(spec, crate))) return undefined;
    const isPolicyStrict = policy?.level === "deny";
    if (!isPolicyStrict && allowed.some((spec) => matchesPackageIdSpec(spec, crate))) return undefined;
    const spec = `${crate.name}@${crate.version}`;
    const way = isPolicyStrict ? `add "${spec}" to advisories.release-age.ignore` : `pass --allow-recent ${spec}`;
    return {
      text: `${titleOf(crate)} was published ${describeAge(age)} ago, and the minimum age is ${minimum.text}`,
      advice: `wait, or review it and ${way}`,
    };
  }
}

function listKey({ name, source }: Pick<Package, "name" | "source">): string {
  return `${name} ${source.id}`;
}

function describeAge(age: number): string {
  const [unit, noun] = age >= 2 * DAY ? [DAY, "day"] : age >= 2 * HOUR ? [HOUR, "hour"] : [MINUTE, "minute"];
  return counted(Math.floor(age / unit), noun);
}
