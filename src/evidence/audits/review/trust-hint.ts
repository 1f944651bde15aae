import { sortedNames } from "../order.ts";
import { auditsFilesOf } from "../resolver/steps.ts";
import { allEntries } from "../store/entries.ts";
import type { Publication, Publisher, Store } from "../store/model.ts";
import type { VetVersion } from "../version.ts";

/** This project or an imported one trusts this publisher of an unvetted crate with other crates. */
export interface TrustHint {
  readonly publisher: Publisher;
  readonly trustedBy: readonly string[];
  readonly publishedThisVersion: boolean;
  readonly isSolePublisher: boolean;
}

export function trustHintFor(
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
