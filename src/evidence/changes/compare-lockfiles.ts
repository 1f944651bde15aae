import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import type { LockedPackage, Lockfile } from "../../project/cargo/lockfile.ts";
import { canonicalUrl, isSameSource } from "../../project/cargo/source.ts";
import { areCompatible, compareVersions } from "../../project/cargo/version.ts";

/** A crate is `moved` to another source, and `replaced` by another checksum or commit of the same version. */
export type ChangeKind = "added" | "removed" | "upgraded" | "downgraded" | "moved" | "replaced";

export interface LockChange {
  readonly kind: ChangeKind;
  readonly name: string;
  readonly before: LockedPackage | undefined;
  readonly after: LockedPackage | undefined;
}

type Pairing = (before: LockedPackage, after: LockedPackage) => boolean;

/** Where a name has several versions, the closest relatives find each other first. */
const PAIRINGS: readonly Pairing[] = [
  (before, after): boolean => hasSameOrigin(before, after) && areCompatible(before.version, after.version),
  (before, after): boolean => areCompatible(before.version, after.version),
  hasSameOrigin,
  (): boolean => true,
];

/** Lists the changes by name. Path packages are the user's own, so they count only if a crate moves to or from one. */
export function compareLockfiles(before: Lockfile | undefined, after: Lockfile): LockChange[] {
  const [earlier, later] = [byName(before), byName(after)];
  return [...new Set([...earlier.keys(), ...later.keys()])]
    .flatMap((name) => compareNamesakes(name, earlier.get(name) ?? [], later.get(name) ?? [], { earlier, later }))
    .filter((change) => change.before?.source || change.after?.source)
    .sort((a, b) => compareText(a.name, b.name));
}

/** Lists what is built for a package, after `[replace]`. */
export function dependenciesOf({ dependencies }: LockedPackage): LockedPackage[] {
  return dependencies.map((dependency) => dependency.replacement ?? dependency);
}

/** The checksum or commit tells the content apart from other content of the same version. */
export function contentIdOf({ source, checksum }: LockedPackage): string | undefined {
  return source?.kind === "git" ? source.commit : checksum;
}

type ByName = ReadonlyMap<string, readonly LockedPackage[]>;

function byName(lockfile: Lockfile | undefined): ByName {
  const built = lockfile?.packages.filter(({ replacement }) => !replacement) ?? [];
  return groupBy(built, ({ name }) => name);
}

function compareNamesakes(
  name: string,
  before: readonly LockedPackage[],
  after: readonly LockedPackage[],
  all: { readonly earlier: ByName; readonly later: ByName },
): LockChange[] {
  const gone = new Set(newestFirst(before.filter((old) => !after.some((each) => isUnchanged(old, each)))));
  const come = new Set(newestFirst(after.filter((each) => !before.some((old) => isUnchanged(old, each)))));
  if (gone.size + come.size === 0) return [];
  const changes: LockChange[] = [];
  for (const belongTogether of PAIRINGS) {
    for (const each of come) {
      const old = [...gone].find((candidate) => belongTogether(candidate, each));
      if (!old) continue;
      changes.push({ kind: kindOf(old, each), name, before: old, after: each });
      gone.delete(old);
      come.delete(each);
    }
  }
  for (const each of come) {
    // One dependent may turn to another source while the others stay with the first.
    const left = before.find((old) => !hasSameOrigin(old, each) && sharesDependent(old, each, all.earlier, all.later));
    changes.push({ kind: left ? "moved" : "added", name, before: left, after: each });
  }
  return [
    ...changes,
    ...[...gone].map((old): LockChange => ({ kind: "removed", name, before: old, after: undefined })),
  ];
}

function newestFirst(packages: LockedPackage[]): LockedPackage[] {
  return packages.sort((a, b) => compareVersions(b.version, a.version));
}

/** An old lockfile may have no checksums, and gaining them changes nothing. */
function isUnchanged(before: LockedPackage, after: LockedPackage): boolean {
  if (!hasSameOrigin(before, after)) return false;
  if (!before.source) return true;
  return before.version === after.version && (contentIdOf(before) ?? contentIdOf(after)) === contentIdOf(after);
}

/** Another branch or tag of one repository is no other origin. */
export function hasSameOrigin({ source: a }: LockedPackage, { source: b }: LockedPackage): boolean {
  if (!a || !b) return a === b;
  return a.kind === "git" && b.kind === "git" ? canonicalUrl(a.url) === canonicalUrl(b.url) : isSameSource(a, b);
}

function kindOf(before: LockedPackage, after: LockedPackage): ChangeKind {
  if (!hasSameOrigin(before, after)) return "moved";
  const order = compareVersions(before.version, after.version);
  return order < 0 ? "upgraded" : order > 0 ? "downgraded" : "replaced";
}

function sharesDependent(before: LockedPackage, after: LockedPackage, earlier: ByName, later: ByName): boolean {
  const uses = (dependents: readonly LockedPackage[], used: LockedPackage): boolean =>
    dependents.some((dependent) => dependenciesOf(dependent).includes(used));
  return [...later].some(([name, dependents]) => uses(dependents, after) && uses(earlier.get(name) ?? [], before));
}
