import { groupBy } from "../../base/group-by.ts";
import type { TextFile } from "../../base/place.ts";
import type { Lockfile } from "../../project/cargo/lockfile.ts";
import type { Dependency, Package } from "../../project/cargo/package.ts";
import { areCompatible } from "../../project/cargo/version.ts";
import { fitsRequirement } from "../../project/graph/locked-graph.ts";
import type { Resolution, ResolvedPackage } from "../../project/graph/resolution.ts";

export interface Use {
  readonly dependent: ResolvedPackage;
  readonly declarations: readonly Dependency[];
}

/** A snapshot is one state of the lockfile, resolved with every feature of every member. */
export class LockfileSnapshot {
  readonly lockfile: Lockfile;
  readonly packages: readonly ResolvedPackage[];
  readonly members: readonly ResolvedPackage[];
  private readonly byKey: ReadonlyMap<string, ResolvedPackage>;
  private readonly byName: ReadonlyMap<string, readonly ResolvedPackage[]>;
  private readonly uses: ReadonlyMap<Package, readonly Use[]>;

  constructor(lockfile: Lockfile, { packages, members }: Resolution) {
    this.lockfile = lockfile;
    this.packages = packages;
    this.members = members;
    this.byKey = new Map(packages.map((each) => [keyOf(each), each]));
    this.byName = groupBy(packages, ({ name }) => name);
    const uses = packages.flatMap((dependent) => dependent.links.map((link) => ({ ...link, dependent })));
    this.uses = groupBy(uses, ({ to }) => to);
  }

  get file(): TextFile {
    return this.lockfile.file;
  }

  find(wanted: Package): ResolvedPackage | undefined {
    return this.byKey.get(keyOf(wanted));
  }

  /** Lists the versions of a crate that come from its source. */
  versionsOf({ name, source }: Package): ResolvedPackage[] {
    return (this.byName.get(name) ?? []).filter((each) => each.source.id === source.id);
  }

  /** Cargo locks at most one version of each compatible range. */
  compatibleWith(other: Package): ResolvedPackage | undefined {
    return this.versionsOf(other).find(({ version }) => areCompatible(version, other.version));
  }

  usesOf(used: ResolvedPackage): readonly Use[] {
    return this.uses.get(used) ?? [];
  }

  /** Lists the packages, other than local ones, that `earlier` does not have. */
  arrivalsSince(earlier: LockfileSnapshot): ResolvedPackage[] {
    return this.packages.filter((each) => !isLocal(each) && !earlier.find(each));
  }

  /** Gives a package and all that lead to it, the nearest first. */
  withDependents(start: ResolvedPackage): Set<ResolvedPackage> {
    const found = new Set([start]);
    for (const each of found) for (const { dependent } of this.usesOf(each)) found.add(dependent);
    return found;
  }
}

export function keyOf({ name, version, source }: Package): string {
  return `${name} ${version} ${source.id}${source.kind === "git" ? `#${source.commit}` : ""}`;
}

export function titleOf({ name, version }: Pick<Package, "name" | "version">): string {
  return `${name} ${version}`;
}

export function atVersion({ name, source }: Package, version: string): Package {
  return { name, version, source };
}

export function isLocal({ source }: Package): boolean {
  return source.kind === "path";
}

export function admits(declarations: readonly Dependency[], version: string): boolean {
  return declarations.every((declaration) => fitsRequirement(version, declaration));
}
