import { type Day, weeksAfter } from "../days.ts";
import { entriesOf, mapEntries } from "../store/entries.ts";
import type { ByCrate, Publication, WildcardAudit } from "../store/model.ts";

const NOTICE_WEEKS = 6;
const INACTIVE_WEEKS = 16;

export function isRenewable({ renew }: WildcardAudit): boolean {
  return renew !== false;
}

/**
 * The wildcard audits that end within six weeks, or have ended. Those of a crate that `publications` shows to have
 * gone quiet, with no release that they miss, are left to lapse.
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
