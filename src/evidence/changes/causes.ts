import { compareText } from "../../base/ordering.ts";
import type { LockedPackage, Lockfile } from "../../project/cargo/lockfile.ts";
import { dependenciesOf, type LockChange } from "./compare-lockfiles.ts";
import type { Comparison } from "./examine.ts";

/**
 * Names the direct dependency behind each change: the nearest from which changed crates alone lead to it, or else the
 * nearest at all. A direct dependency is its own cause.
 */
export function causesOf({ before, after, changes }: Comparison): Map<LockChange, string> {
  const changed = new Set(changes.flatMap((change) => [change.before, change.after]));
  const [earlier, later] = [before, after].map((lockfile) => lockfile && causesIn(lockfile, changed));
  return new Map(
    changes.map((change) => {
      const cause = change.after ? later?.get(change.after) : change.before && earlier?.get(change.before);
      return [change, cause ?? change.name];
    }),
  );
}

function causesIn({ packages }: Lockfile, changed: ReadonlySet<LockedPackage | undefined>): Map<LockedPackage, string> {
  const direct = [...new Set(packages.filter(({ source }) => !source).flatMap(dependenciesOf))]
    .filter(({ source }) => source)
    .sort((a, b) => compareText(a.name, b.name));
  const spread = (isOnPath: (each: LockedPackage) => boolean): Map<LockedPackage, string> => {
    const causes = new Map(direct.filter(isOnPath).map((each) => [each, each.name]));
    for (const [each, cause] of causes) {
      for (const next of dependenciesOf(each))
        if (next.source && isOnPath(next) && !causes.has(next)) causes.set(next, cause);
    }
    return causes;
  };
  return new Map([...spread(() => true), ...spread((each) => changed.has(each))]);
}
