import { type Day, weeksAfter } from "../days.ts";
import type { Node } from "../graph/node.ts";
import type { Problem } from "../problem.ts";
import { shortList } from "../short-list.ts";
import { entriesOf, mapEntries } from "../store/entries.ts";
import { PARTS } from "../store/layout.ts";
import type { ByCrate, Publication, Store, WildcardAudit } from "../store/model.ts";
import { writeStore } from "../store/write-store.ts";
import { PRUNE, tidy } from "./tidy.ts";

/** Lists the maintenance that a passing store needs. `live` has all that was fetched, `recorded` only what is saved. */
export function upkeepOf(nodes: readonly Node[], live: Store, recorded: Store, today: Day): Problem[] {
  const pruned = tidy(nodes, live, () => PRUNE);
  const [before, after] = [writeStore(recorded), writeStore(pruned)];
  const contents = { config: "exemptions", imported: "imports", audits: "audits" };
  const needless = PARTS.filter((part) => before[part] !== after[part]).map((part) => contents[part]);
  const published = namesWith(pruned.imported.unpublished, ({ version }, name) =>
    entriesOf(live.imported.unpublished, name).every((entry) => !entry.isFresh || entry.version !== version),
  );
  const expiring = expiringAudits(live.audits.wildcardAudits, live.imported.publications, today);
  const expired = namesWith(expiring, ({ end }) => end < today);
  const endingSoon = namesWith(expiring, ({ end }) => end >= today);
  const renewal = "run `deny vet renew --expiring`, or give them `renew = false`";
  return [
    ...reminder(needless, "the store has needless", "run `deny vet prune`"),
    ...reminder(
      published,
      "a version taken for unpublished is now published, of",
      "run `deny vet regenerate unpublished`",
    ),
    ...reminder(expired, "wildcard audits have expired for", renewal),
    ...reminder(endingSoon, "wildcard audits expire within six weeks for", renewal),
  ];
}

function namesWith<T>(entries: ByCrate<T>, test: (entry: T, name: string) => boolean): string[] {
  return [...entries].filter(([name, list]) => list.some((entry) => test(entry, name))).map(([name]) => name);
}

function reminder(names: readonly string[], opening: string, remedy: string): Problem[] {
  return names.length === 0 ? [] : [{ message: `${opening} ${shortList(names)}`, remedy }];
}

const NOTICE_WEEKS = 6;
const INACTIVE_WEEKS = 16;

export function isRenewable({ renew }: WildcardAudit): boolean {
  return renew !== false;
}

/**
 * Finds the wildcard audits that end within six weeks, or have ended. An audit is left to lapse if it misses no release
 * and its crate has had none for a long time.
 */
export function expiringAudits(
  audits: ByCrate<WildcardAudit>,
  publications: ByCrate<Publication>,
  today: Day,
): ByCrate<WildcardAudit> {
  const [soon, longAgo] = [weeksAfter(today, NOTICE_WEEKS), weeksAfter(today, -INACTIVE_WEEKS)];
  return mapEntries(audits, (list, name) => {
    const days = entriesOf(publications, name).map(({ when }) => when);
    const latest = days.sort().at(-1) ?? today;
    return list.filter((entry) => isRenewable(entry) && entry.end < soon && (latest >= entry.end || latest >= longAgo));
  });
}
