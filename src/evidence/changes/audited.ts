import { Cache } from "../../base/cache/cache.ts";
import type { ProjectBase } from "../../project/graph/project.ts";
import { Criteria, SAFE_TO_RUN } from "../audits/criteria.ts";
import { dayOf } from "../audits/days.ts";
import { conflictsFor } from "../audits/resolver/conflicts.ts";
import { gapIn } from "../audits/resolver/search.ts";
import { stepsFor } from "../audits/resolver/steps.ts";
import type { Store } from "../audits/store/model.ts";
import { configuredStore, hasStore, openStore } from "../audits/store/open.ts";
import { ParseCache } from "../audits/store/parse-cache.ts";
import { vetVersionOf } from "../audits/version.ts";
import type { Arrival } from "./examine.ts";

export function storeIfPresent(
  { environment, workspace }: ProjectBase,
  storePath: string | undefined,
): Store | undefined {
  const directory = configuredStore(workspace, storePath);
  if (!hasStore(directory)) return undefined;
  return openStore(directory, dayOf(environment.now), new ParseCache(new Cache(environment), workspace.directory))
    .store;
}

/**
 * Tells whether someone has read this version: all of it, or the difference from the version that it replaces. An
 * exemption is no reading, and trust in a publisher is what a stolen account has too.
 */
export function isAudited(store: Store, { name, kind, package: own, earlier }: Arrival): boolean {
  // The store names a version of crates.io or a commit, and so says nothing of a namesake or of swapped content.
  if (own.source.kind === "registry" && (!own.source.isCratesIo || kind === "replaced")) return false;
  const criteria = new Criteria(store.audits.criteria);
  const safeToRun = criteria.all.find((criterion) => criterion.name === SAFE_TO_RUN);
  if (!safeToRun || conflictsFor(store, criteria, name).length > 0) return false;
  const version = vetVersionOf(own);
  const audits = stepsFor(store, criteria, name).filter(({ grounds }) => grounds.kind === "audit");
  const { vetted, leading } = gapIn(audits, safeToRun, version);
  return (
    vetted.has(version) || (earlier !== undefined && kind !== "moved" && leading.has(vetVersionOf(earlier.package)))
  );
}
