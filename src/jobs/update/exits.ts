import { onFailure } from "../../base/failure.ts";
import { getOrInsert } from "../../base/memoize.ts";
import type { Dependency } from "../../project/cargo/package.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { Link, ResolvedPackage } from "../../project/graph/resolution.ts";
import type { Reason } from "../../report/update/account.ts";
import type { Eviction } from "./eviction.ts";
import { asksForLess, declarationsInUse } from "./optional-uses.ts";
import type { Planner } from "./planner.ts";
import { admits, atVersion, isLocal, keyOf, type LockfileSnapshot, type Use } from "./snapshot.ts";

export interface Move {
  readonly from: ResolvedPackage;
  /** Without a version Cargo chooses, as it must among vendored crates. */
  readonly to: string | undefined;
}

/** A step is one package on a line from the target up to a local package, with the use that leads on. */
interface ExitStep {
  readonly from: ResolvedPackage;
  readonly use: Use;
  readonly below: ExitStep | undefined;
}

/**
 * Works out from the indexes which moves could take a package out of a lockfile: its own, or that of a dependent at any
 * level. It looks at one line of dependents at a time. Whether the versions go together is for Cargo to say.
 */
export class Exits {
  /** These say why releases that would have helped were passed over. */
  readonly obstacles: Reason[] = [];
  private readonly planner: Planner;
  private readonly snapshot: LockfileSnapshot;
  private readonly eviction: Eviction;
  /** These are the target and the packages that lead to it, the nearest first. */
  private readonly above: ReadonlySet<ResolvedPackage>;
  private readonly verdicts = new Map<string, Promise<boolean>>();

  constructor(planner: Planner, snapshot: LockfileSnapshot, eviction: Eviction) {
    this.planner = planner;
    this.snapshot = snapshot;
    this.eviction = eviction;
    const above = new Set([eviction.target]);
    for (const each of above) if (!isLocal(each)) for (const { dependent } of this.usesOf(each)) above.add(dependent);
    this.above = above;
  }

  /** Gives the moves to try, the least drastic first. `fixed` holds the keys of packages that must not move. */
  async *moves(fixed: ReadonlySet<string>): AsyncGenerator<Move> {
    const { target } = this.eviction;
    if (isLocal(target)) return;
    const tried = new Set<string>();
    for (const to of fixed.has(keyOf(target)) ? [] : await this.directVersions()) {
      tried.add(to);
      if (!this.isRefused(target, to)) yield { from: target, to };
    }
    await this.planner.releases.load(this.above);
    if ((await this.blockedUses()).length > 0) return;
    const line = await this.lineOfDependents();
    for (const goesBack of [false, true]) {
      for (const step of line.filter(({ from }) => !fixed.has(keyOf(from)))) yield* this.movesAt(step, goesBack, tried);
    }
  }

  private async *movesAt({ from, use, below }: ExitStep, goesBack: boolean, tried: Set<string>): AsyncGenerator<Move> {
    if (!goesBack && !this.planner.releases.offered(from)) yield { from, to: undefined };
    for (const to of await this.ranked(from, use.declarations, goesBack)) {
      const isWorthTrying = below ? await this.opensWay(from, to, below.from, below.use) : !tried.has(to);
      if (!isWorthTrying || !(await this.isUsable(from, to))) continue;
      yield { from, to };
      // The attempt may have shown that some release is refused.
      this.verdicts.clear();
    }
  }

  /** Lists the wanted upgrades of the target that all of its dependents admit, the best first. */
  async directVersions(): Promise<string[]> {
    const { target } = this.eviction;
    await this.planner.releases.load([target]);
    const declarations = this.snapshot.usesOf(target).flatMap((use) => use.declarations);
    const found: string[] = [];
    for (const version of await this.ranked(target, declarations, false)) {
      if (await this.isUsable(target, version)) found.push(version);
    }
    return found;
  }

  /** Lists the requirements in local manifests that admit no way out. */
  async blockedUses(): Promise<(Use & Link)[]> {
    const blocked: (Use & Link)[] = [];
    for (const to of this.above) {
      for (const use of isLocal(to) ? [] : this.usesOf(to)) {
        if (isLocal(use.dependent) && !(await this.admitsExit(use.declarations, to))) blocked.push({ ...use, to });
      }
    }
    return blocked;
  }

  /** Tells whether these declarations admit a version of `used` that could do without the target. */
  async admitsExit(declarations: readonly Dependency[], used: ResolvedPackage): Promise<boolean> {
    if (isLocal(used) || !this.planner.releases.offered(used)) return true;
    if (admits(declarations, used.version) && (await this.leadsOut(used, used.version))) return true;
    return this.hasUsable(used, (version) => admits(declarations, version));
  }

  async isUsable(locked: ResolvedPackage, version: string): Promise<boolean> {
    return (await this.leadsOut(locked, version)) && !this.isRefused(locked, version);
  }

  usesOf(used: ResolvedPackage): Use[] {
    return this.snapshot.usesOf(used).filter(({ dependent }) => !this.eviction.unchecked?.has(keyOf(dependent)));
  }

  private isRefused(locked: ResolvedPackage, version: string): boolean {
    const refusal = this.planner.releases.refusalOf(this.snapshot, locked, version);
    if (refusal) this.obstacles.push(refusal);
    return refusal !== undefined;
  }

  private async hasUsable(locked: ResolvedPackage, isAdmitted: (version: string) => boolean): Promise<boolean> {
    for (const version of [...this.versions(locked, false), ...this.versions(locked, true)]) {
      if (isAdmitted(version) && (await this.isUsable(locked, version))) return true;
    }
    return false;
  }

  /** Follows the dependents up to a local package, through one that holds the package back if there is one. */
  private async lineOfDependents(): Promise<ExitStep[]> {
    const line: ExitStep[] = [];
    for (let from = this.eviction.target; !isLocal(from); ) {
      const uses = this.usesOf(from);
      let use = uses.find(({ dependent }) => isLocal(dependent)) ?? uses[0];
      for (const each of uses) if (!(await this.admitsExit(each.declarations, from))) use = each;
      if (!use) break;
      line.push({ from, use, below: line.at(-1) });
      from = use.dependent;
    }
    return line;
  }

  /** Tells whether a version of a package could do without the target, if what lies between them moves too. */
  private leadsOut(locked: ResolvedPackage, version: string): Promise<boolean> {
    return getOrInsert(this.verdicts, `${keyOf(locked)} ${version}`, async () => {
      if (locked === this.eviction.target) return version !== locked.version && this.eviction.isWanted(version);
      for (const link of locked.links.filter(({ to }) => this.above.has(to))) {
        const declarations = version === locked.version ? link.declarations : await this.needs(locked, version, link);
        if (!declarations) return false;
        for (const each of declarations) if (!(await this.admitsExit([each], link.to))) return false;
      }
      return true;
    });
  }

  /** A dependent's release is worth a try only if it allows something that the locked version does not. */
  private async opensWay(locked: ResolvedPackage, version: string, to: ResolvedPackage, use: Use): Promise<boolean> {
    const declarations = await this.needs(locked, version, { to, declarations: use.declarations });
    if (!declarations?.length) return declarations !== undefined;
    const isNewlyAdmitted = (other: string): boolean =>
      declarations.some((each) => admits([each], other)) && !admits(use.declarations, other);
    return this.hasUsable(to, isNewlyAdmitted);
  }

  /** Gives the declarations through which another release would still lead to the target, or undefined if it is unknown. */
  private async needs(locked: ResolvedPackage, version: string, link: Link): Promise<Dependency[] | undefined> {
    const summary = await this.planner.releases.summaryOf(atVersion(locked, version)).catch(onFailure(() => undefined));
    if (!summary) return undefined;
    const declarations = declarationsInUse(this.snapshot, locked, summary, link.to.name);
    const isOptional = (each: Link): boolean => each.declarations.every(({ optional }) => optional);
    const goesOnOptionally = link.to.links.some((each) => this.above.has(each.to) && isOptional(each));
    return goesOnOptionally && asksForLess(locked, link.declarations, summary, declarations) ? [] : declarations;
  }

  /** Among the target's versions, the one with the fewest advisories clears the most. */
  private async ranked(locked: ResolvedPackage, declarations: readonly Dependency[], back: boolean): Promise<string[]> {
    const versions = this.versions(locked, back).filter((version) => admits(declarations, version));
    if (locked !== this.eviction.target || versions.length < 2) return versions;
    const advisories = await this.planner.advisoriesOf(versions.map((version) => atVersion(locked, version)));
    const counts = new Map(versions.map((version, index) => [version, advisories[index]?.length ?? 0]));
    return versions.sort((a, b) => (counts.get(a) ?? 0) - (counts.get(b) ?? 0));
  }

  /** Lists the other versions above, or below, the one that was locked at the start. The nearest comes first. */
  private versions(locked: ResolvedPackage, back: boolean): string[] {
    const { base, releases } = this.planner;
    const { goesBack, target } = this.eviction;
    const others = (releases.offered(locked) ?? []).map(({ version }) => version).filter((v) => v !== locked.version);
    const start = base.compatibleWith(locked)?.version;
    // A crate that is new to the lockfile has nothing to go back from, and is best as new as it can be.
    if (start === undefined) return back ? [] : others.reverse();
    if (!back) return others.filter((version) => compareVersions(version, start) >= 0);
    const mayGoBack = goesBack === "any" || (goesBack === "target" && locked === target);
    return mayGoBack ? others.filter((version) => compareVersions(version, start) < 0).reverse() : [];
  }
}
