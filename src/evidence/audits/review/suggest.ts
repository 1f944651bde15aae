import { onFailure } from "../../../base/failure.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import { compareText } from "../../../base/ordering.ts";
import type { CriteriaSet } from "../criteria.ts";
import { dependentsIn, type Node } from "../graph/node.ts";
import { sortedNames } from "../order.ts";
import type { RemoteSources } from "../remote/refresh.ts";
import { type Assessment, isUnvetted, type VetVerdict } from "../resolver/resolve.ts";
import { gapIn } from "../resolver/search.ts";
import { auditsFilesOf } from "../resolver/steps.ts";
import { allEntries } from "../store/entries.ts";
import type { Publication, Publisher, Store } from "../store/model.ts";
import { compareVetVersions, type VetVersion } from "../version.ts";
import { type Diffstat, sizeOf } from "./changes.ts";
import { type ImportHint, importHintsFor, storesWithPeers } from "./import-hint.ts";
import { type Measurer, type ReviewRange, type SizedReview, smallestReview } from "./smallest-review.ts";
import type { Sources } from "./sources.ts";

export interface Suggestion {
  readonly name: string;
  readonly review: SizedReview;
  readonly criteria: CriteriaSet;
  readonly dependents: readonly string[];
  /** This is the login of whoever published the version to review. */
  readonly publisher?: string | undefined;
  readonly trustHint?: TrustHint | undefined;
  readonly importHints?: readonly ImportHint[];
}

export interface SuggestionContext extends RemoteSources {
  readonly nodes: readonly Node[];
  readonly store: Store;
  readonly sources: Sources;
  /** Each level of hints needs more of the network. */
  readonly hints: "none" | "publishers" | "publishers-and-imports";
}

/** Bounds how many crates are unpacked in memory at once. */
const WORKERS = 6;

/** A failure is ignored where the fact would only improve a suggestion. */
const unlessFailure = onFailure(() => undefined);

/** Suggests the smallest sufficient review of each unvetted package, smallest first. */
export async function suggest(verdict: VetVerdict, context: SuggestionContext): Promise<Suggestion[]> {
  const { criteria } = verdict;
  const { store, hints, nodes } = context;
  const queue = verdict.assessments.filter(isUnvetted);
  const names = queue.map(({ node }) => node.name);
  const peers = hints === "publishers-and-imports" ? await storesWithPeers(store, criteria, names, context) : new Map();
  const dependentsOf = dependentsIn(nodes);

  async function suggestFor(assessment: Assessment): Promise<Suggestion[]> {
    const { node, missing, steps } = assessment;
    const { name } = node;
    const measurer = await measurerFor(name, context);
    const gaps = criteria.members(missing).map((criterion) => gapIn(steps, criterion, node.version));
    const plan = await smallestReview(node.version, gaps, measurer);
    if (!plan) return [];
    const { review, toCommit } = plan;
    const base = {
      name,
      criteria: missing,
      dependents: sortedNames((dependentsOf.get(node) ?? []).map((each) => each.name)),
    };
    const publications = hints === "none" ? [] : await publicationsOf(name, context);
    const main = {
      ...base,
      review,
      publisher: publications.find(({ version }) => version === review.to)?.publisher.login,
      trustHint: trustHintFor(store, name, review.to, publications),
      importHints: await importHintsFor(assessment, plan, peers, criteria, measurer),
    };
    return toCommit ? [main, { ...base, review: toCommit }] : [main];
  }

  const found: Suggestion[] = [];
  const task = context.web.environment.startTask("Measuring reviews", queue.length);
  const work = async (): Promise<void> => {
    for (let next = queue.shift(); next; next = queue.shift()) {
      found.push(...(await suggestFor(next)));
      task.advance();
    }
  };
  await Promise.all(Array.from({ length: WORKERS }, work)).finally(() => task.finish());
  return merged(found.sort(compareSuggestions));
}

async function measurerFor(name: string, { cratesIo, sources, web }: SuggestionContext): Promise<Measurer> {
  const releases = await cratesIo.versions(name).catch(unlessFailure);
  const diffstats = new Map<string, Promise<Diffstat | undefined>>();
  const measure = async (range: ReviewRange): Promise<SizedReview | undefined> => {
    const versions = [range.from, range.to].filter(Boolean).join(" -> ");
    const warn = onFailure(
      ({ message }) => void web.environment.log("warn", `cannot measure a review of ${name} ${versions}: ${message}`),
    );
    const diffstat = await getOrInsert(diffstats, versions, () => sources.diffstat(name, range).catch(warn));
    return diffstat && { ...range, diffstat };
  };
  return { releases, measure };
}

async function publicationsOf(name: string, { cratesIo }: SuggestionContext): Promise<readonly Publication[]> {
  return (await cratesIo.listingForHint(name).catch(unlessFailure))?.publications ?? [];
}

function compareSuggestions(a: Suggestion, b: Suggestion): number {
  return (
    sizeOf(a.review.diffstat) - sizeOf(b.review.diffstat) ||
    compareText(a.name, b.name) ||
    compareVetVersions(a.review.to, b.review.to) ||
    compareVetVersions(a.review.from, b.review.from)
  );
}

/** One review can settle several versions of a crate. */
function merged(suggestions: readonly Suggestion[]): Suggestion[] {
  const byReview = new Map<string, Suggestion>();
  for (const next of suggestions) {
    const key = `${next.name} ${next.review.from} ${next.review.to}`;
    const first = byReview.get(key) ?? next;
    const dependents = sortedNames([...first.dependents, ...next.dependents]);
    byReview.set(key, { ...first, dependents, criteria: first.criteria | next.criteria });
  }
  return [...byReview.values()];
}

/** This project or an imported one trusts this publisher of an unvetted crate with other crates. */
export interface TrustHint {
  readonly publisher: Publisher;
  readonly trustedBy: readonly string[];
  readonly publishedThisVersion: boolean;
  readonly isSolePublisher: boolean;
}

function trustHintFor(
  store: Store,
  name: string,
  version: VetVersion,
  publications: readonly Publication[],
): TrustHint | undefined {
  const own = publications.filter((publication) => publication.version === version);
  const candidates = store.audits.trusted.has(name) ? own : [...own, ...publications.toReversed()];
  for (const publisher of new Map(candidates.map(({ publisher }) => [publisher.id, publisher])).values()) {
    const origins = auditsFilesOf(store)
      .filter(([, file]) => allEntries(file.trusted).some((entry) => entry.publisher === publisher.id))
      .map(([origin]) => origin);
    if (origins.length === 0) continue;
    return {
      publisher,
      trustedBy: origins.includes(undefined) ? ["this project"] : sortedNames(origins.map(String)),
      publishedThisVersion: own.some((each) => each.publisher.id === publisher.id),
      isSolePublisher: publications.every((each) => each.publisher.id === publisher.id),
    };
  }
  return undefined;
}
