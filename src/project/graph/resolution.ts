import { getOrInsert } from "../../base/memoize.ts";
import { compareText } from "../../base/ordering.ts";
import type { KeyPlace } from "../../base/place.ts";
import type { Dependency, FeatureTable, Package } from "../cargo/package.ts";

export interface DeclaredPackage extends Package {
  readonly isMember: boolean;
  readonly lockPlace: KeyPlace | undefined;
  readonly declarations: readonly Dependency[];
  readonly declaredFeatures: FeatureTable;
}

/** As in `cargo metadata`, a package has every dependency that is used on any platform, even weakly. */
export interface ResolvedPackage extends DeclaredPackage {
  /** The features are unified over all members, kinds and platforms. */
  readonly enabledFeatures: ReadonlySet<string>;
  /** The order is that of `comparePackages`. */
  readonly links: readonly Link[];
}

/** The links of this package are still being added. */
export interface OpenPackage extends ResolvedPackage {
  links: Link[];
}

/** A link is a package's use of another, through one or more declarations. */
export interface Link {
  readonly to: ResolvedPackage;
  readonly declarations: readonly Dependency[];
}

export interface Resolution {
  /** The order is that of `comparePackages`. */
  readonly packages: readonly ResolvedPackage[];
  readonly members: readonly ResolvedPackage[];
  /** The run was started on this package's manifest. */
  readonly current: ResolvedPackage | undefined;
}

/** Packages are ordered by name, then version as text, then source. */
export function comparePackages(a: Package, b: Package): number {
  if (a === b) return 0;
  return compareText(a.name, b.name) || compareText(a.version, b.version) || compareText(a.source.id, b.source.id);
}

/** Keeps what the members reach through the accepted links. */
export function keepLinks(resolution: Resolution, keeps: (link: Link) => boolean): Resolution {
  const copies = new Map<ResolvedPackage, OpenPackage>();
  const copyOf = (original: ResolvedPackage): ResolvedPackage =>
    getOrInsert(copies, original, () => ({ ...original, links: [] }));
  const members = resolution.members.map(copyOf);
  for (const [original, copy] of copies) {
    copy.links = original.links.filter(keeps).map(({ to, declarations }) => ({ to: copyOf(to), declarations }));
  }
  return {
    packages: resolution.packages.flatMap((original) => copies.get(original) ?? []),
    members,
    current: resolution.current && copyOf(resolution.current),
  };
}
