import { onFailure } from "../../../base/failure.ts";
import type { Criteria } from "../criteria.ts";
import { fetchImport, fetchPeerDirectory } from "../remote/fetch-import.ts";
import { fetchPublications, type RemoteSources } from "../remote/refresh.ts";
import { conflictsFor } from "../resolver/conflicts.ts";
import type { Assessment } from "../resolver/resolve.ts";
import { gapIn } from "../resolver/search.ts";
import { stepsFor } from "../resolver/steps.ts";
import type { Store } from "../store/model.ts";
import { isGitVersion } from "../version.ts";
import { sizeOf } from "./changes.ts";
import { type Measurer, type ReviewPlan, smallestReview } from "./smallest-review.ts";

/** Importing this project's audits would leave a review of so many lines. */
export interface ImportHint {
  readonly name: string;
  readonly remainingLines: number;
}

/** Gives the store as it would be with each importable project. Projects that cannot be reached are skipped. */
export async function storesWithPeers(
  store: Store,
  criteria: Criteria,
  unvetted: readonly string[],
  { web, cratesIo }: RemoteSources,
): Promise<Map<string, Store>> {
  const withPeer = async (name: string, urls: readonly string[]): Promise<[string, Store][]> => {
    const file = await fetchImport({ urls, exclude: [], criteriaMap: new Map() }, criteria, web);
    const names = unvetted.filter((each) => file.wildcardAudits.has(each));
    const fetched = await fetchPublications(names, store.imported, cratesIo);
    const publications = new Map([...store.imported.publications, ...fetched]);
    const audits = new Map(store.imported.audits).set(name, file);
    return [[name, { ...store, imported: { ...store.imported, audits, publications } }]];
  };
  const passOver = onFailure(({ message }): [] => {
    web.environment.log("warn", `cannot look for audits to import: ${message}`);
    return [];
  });
  const peers = [...(await fetchPeerDirectory(web).catch(passOver))].filter(
    ([name]) => !store.config.imports.has(name),
  );
  return new Map((await Promise.all(peers.map(([name, urls]) => withPeer(name, urls).catch(passOver)))).flat());
}

export async function importHintsFor(
  { node, missing }: Assessment,
  { review, toCommit }: ReviewPlan,
  stores: ReadonlyMap<string, Store>,
  criteria: Criteria,
  measurer: Measurer,
): Promise<ImportHint[]> {
  if (isGitVersion(review.to)) return [];
  const target = toCommit?.from ?? node.version;
  const hints: ImportHint[] = [];
  for (const [name, store] of stores) {
    if (conflictsFor(store, criteria, node.name).length > 0) continue;
    const steps = stepsFor(store, criteria, node.name);
    const gaps = criteria.members(missing).map((criterion) => gapIn(steps, criterion, target));
    const open = gaps.filter(({ vetted }) => !vetted.has(target));
    const plan = open.length === 0 ? undefined : await smallestReview(target, open, measurer);
    const remainingLines = open.length === 0 ? 0 : sizeOf((plan?.review ?? review).diffstat);
    if (remainingLines < sizeOf(review.diffstat)) hints.push({ name, remainingLines });
  }
  return hints.sort((a, b) => a.remainingLines - b.remainingLines);
}
