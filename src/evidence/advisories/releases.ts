import { Failure } from "../../base/failure.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { CrateStore, Release } from "../../project/registry/crate-store.ts";

/**
 * Asks the indexes whether each registry package is yanked, and when it was published. A package that has no entry at
 * hand maps to undefined. With `returnsFailure`, a failed look-up is returned and not thrown.
 */
export async function lookUpReleases<Subject extends Package>(
  store: CrateStore,
  packages: readonly Subject[],
  returnsFailure: boolean,
  stalenessLimit: number,
): Promise<Map<Subject, Release | undefined> | Failure> {
  const published = packages.filter(({ source }) => source.kind === "registry");
  try {
    const releases = await store.releases(published, stalenessLimit);
    return new Map(published.map((subject, index) => [subject, releases[index]]));
  } catch (error) {
    if (returnsFailure && error instanceof Failure) return error;
    throw error;
  }
}
