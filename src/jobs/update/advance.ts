import type { Package } from "../../project/cargo/package.ts";
import { areCompatible, compareVersions, parseVersion } from "../../project/cargo/version.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { Left, Reason } from "../../report/update/account.ts";
import { Ceilings } from "./ceilings.ts";
import type { Planner } from "./planner.ts";
import { distinct } from "./reasons.ts";
import { type Aim, lockedIdOf, Search } from "./search.ts";
import { admits, atVersion, isLocal, keyOf, LockfileSnapshot, titleOf } from "./snapshot.ts";

/** docs/limits.md states this limit. */
const MOST_ROUNDS = 32;
const NO_AIM: Aim = { remainingIn: async () => undefined, goesBack: "none" };
const KEPT: Reason = { text: "Cargo keeps it, for the sake of another crate's version" };
const KEPT_OFFLINE: Reason = {
  text: "Cargo keeps it; offline, it chooses only among the releases that it has downloaded",
  advice: "run this with network access",
};

/** Takes crates to the newest versions that the judge accepts: all at once, and in halves if no crate is to blame. */
export class Advance {
  current: LockfileSnapshot;
  private readonly planner: Planner;
  private readonly isAsked: (crate: Package) => boolean;
  /** Says why a release, by key, was last passed over. A package that Cargo alone can move has its own key here. */
  private readonly heldFor = new Map<string, readonly Reason[]>();

  constructor(planner: Planner, isAsked: (crate: Package) => boolean) {
    this.planner = planner;
    this.isAsked = isAsked;
    this.current = planner.base;
  }

  /** A crate may be held back by one that then leaves the lockfile, so this goes on until nothing moves. */
  async run(): Promise<void> {
    for (const seen = new Set<LockfileSnapshot>(); !seen.has(this.current); ) {
      seen.add(this.current);
      await this.planner.releases.load(this.asked());
      await this.advance(this.asked());
    }
  }

  /** Lists the crates that stay below the newest release that their dependents admit. */
  heldBack(): Left[] {
    const { releases } = this.planner;
    return this.asked().flatMap((crate): Left[] => {
      const { name, version } = crate;
      const [newest] = this.newerVersions(crate);
      const refusal = newest === undefined ? undefined : releases.refusalOf(this.current, crate, newest);
      const reasons = refusal ? [refusal] : this.heldFor.get(keyOf(atVersion(crate, newest ?? version)));
      if (newest === undefined) return reasons && !releases.offered(crate)?.length ? [{ name, version, reasons }] : [];
      const otherwise = releases.isOffline ? KEPT_OFFLINE : KEPT;
      return [{ name, version, label: `${newest} is available`, reasons: reasons ?? [otherwise] }];
    });
  }

  private asked(): ResolvedPackage[] {
    return this.current.packages.filter((each) => !isLocal(each) && this.isAsked(each));
  }

  /** Lists the newer releases that every dependent admits, the newest first. */
  private newerVersions(crate: ResolvedPackage): string[] {
    const declarations = this.current.usesOf(crate).flatMap((use) => use.declarations);
    return (this.planner.releases.offered(crate) ?? [])
      .map(({ version }) => version)
      .filter((version) => compareVersions(version, crate.version) > 0 && admits(declarations, version))
      .reverse();
  }

  /** A release that the dependents do not admit counts if it is compatible, since they may move along with it. */
  private canMove(crate: ResolvedPackage): boolean {
    const { releases } = this.planner;
    const offered = releases.offered(crate);
    // Cargo refuses to unlock a vendored git dependency.
    if (crate.source.kind === "git") return !releases.isVendored(crate);
    if (!offered) return true;
    const declarations = this.current.usesOf(crate).flatMap((use) => use.declarations);
    // Cargo takes an older version for a yanked one, and fails if there is none.
    if (releases.releaseOf(crate)?.yanked && offered.some(({ version }) => admits(declarations, version))) return true;
    const isAdmitted = (version: string): boolean =>
      (areCompatible(version, crate.version) && parseVersion(version).prerelease.length === 0) ||
      declarations.some((declaration) => admits([declaration], version));
    return offered.some(
      ({ version }) =>
        compareVersions(version, crate.version) > 0 &&
        isAdmitted(version) &&
        !releases.refusalOf(this.current, crate, version),
    );
  }

  private async advance(crates: readonly Package[]): Promise<void> {
    const movers = crates.flatMap((each) => this.current.find(each) ?? []).filter((each) => this.canMove(each));
    const [first] = movers;
    if (!first) return;
    const ceilings = new Ceilings(this.planner, this.current, movers, this.heldFor);
    const next = await this.lockBelow(ceilings);
    if (next instanceof LockfileSnapshot) {
      this.current = next;
      for (const crate of ceilings.setAside) await this.advanceAlone(crate);
    } else if (movers.length === 1) {
      this.heldFor.set(keyOf(first), [next]);
      await this.advanceAlone(first);
    } else {
      const half = Math.ceil(movers.length / 2);
      await this.advance(movers.slice(0, half));
      await this.advance(movers.slice(half));
    }
  }

  /** Lets Cargo take the newest of everything, and lowers the ceiling of each crate that the judge objects to. */
  private async lockBelow(ceilings: Ceilings): Promise<LockfileSnapshot | Reason> {
    for (let round = 1; ; round++) {
      const { movers, pins } = ceilings.request();
      const [first] = movers;
      if (!first) return this.current;
      const subject = movers.length > 1 ? `newer versions of ${movers.length} crates` : `a newer ${first.name}`;
      const unlock = movers.map(lockedIdOf);
      const next = await this.planner.lock(this.current, subject, { unlock, pins, newerRust: "allow" });
      if (!(next instanceof LockfileSnapshot) || next === this.current) return next;
      const objections = await this.planner.judge.objectionsTo(next, this.current);
      if (!objections[0]) return next;
      if (round === MOST_ROUNDS || !(await ceilings.lower(next, objections))) return objections[0].reason;
    }
  }

  /** Asks for one version after another by name. */
  private async advanceAlone(crate: Package): Promise<void> {
    const from = this.current.find(crate);
    if (!from) return;
    const search = new Search(this.planner, this.current, NO_AIM);
    for (const to of this.newerVersions(from)) {
      if (this.planner.releases.refusalOf(this.current, from, to)) continue;
      const met = search.reasons.length;
      const next = await search.after(this.current, { from, to });
      if (next?.find(atVersion(from, to))) {
        this.current = next;
        return;
      }
      const [reason = { text: `${titleOf(atVersion(from, to))} was not tried` }] = distinct(search.reasons.slice(met));
      this.heldFor.set(keyOf(atVersion(from, to)), [reason]);
    }
  }
}
