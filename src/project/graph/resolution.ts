import { compareText } from "../../base/ordering.ts";
import type { KeyPlace } from "../../base/place.ts";
import type { Dependency, FeatureTable, Package } from "../cargo/package.ts";

/** A package with what it declares. */
export interface DeclaredPackage extends Package {
  readonly isMember: boolean;
  readonly lockPlace: KeyPlace | undefined;
  readonly declarations: readonly Dependency[];
  readonly declaredFeatures: FeatureTable;
}

/** A package as `cargo metadata` resolves it: with every dependency that is used on any platform, even weakly. */
export interface ResolvedPackage extends DeclaredPackage {
  /** Unified over all members, kinds and platforms. */
  readonly enabledFeatures: ReadonlySet<string>;
  /** In package order. */
  readonly links: readonly Link[];
}

/** A package whose links are still being added. */
export interface OpenPackage extends ResolvedPackage {
  links: Link[];
}

/** A package's use of another, through one or more declarations. */
export interface Link {
  readonly to: ResolvedPackage;
  readonly declarations: readonly Dependency[];
}

export interface Resolution {
  /** In package order. */
  readonly packages: readonly ResolvedPackage[];
  readonly members: readonly ResolvedPackage[];
  /** The package of the manifest that the run was started on. */
  readonly current: ResolvedPackage | undefined;
}

/** Package order: by name, then version as text, then source. */
export function comparePackages(a: Package, b: Package): number {
  if (a === b) return 0;
  return compareText(a.name, b.name) || compareText(a.version, b.version) || compareText(a.source.id, b.source.id);
}

/** What the members reach through the links that are kept. */
export function keepLinks(resolution: Resolution, keeps: (link: Link) => boolean): Resolution {
  const copies = new Map<ResolvedPackage, OpenPackage>();
  const copyOf = (original: ResolvedPackage): ResolvedPackage => {
    const copy = copies.get(original) ?? { ...original, links: [] };
    copies.set(original, copy);
    return copy;
  };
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
