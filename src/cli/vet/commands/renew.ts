import { yearAfter } from "../../../evidence/audits/days.ts";
import { expiringAudits, isRenewable } from "../../../evidence/audits/edits/renewal.ts";
import { sortedByKey } from "../../../evidence/audits/order.ts";
import { shortList } from "../../../evidence/audits/short-list.ts";
import { entriesOf, mapEntries } from "../../../evidence/audits/store/entries.ts";
import { userNames } from "../../../evidence/audits/store/write-store.ts";
import { editStore } from "../editing.ts";
import type { Session } from "../session.ts";

/** Extends the wildcard audits of one crate, or else those that are expiring. */
export function renew(session: Session, name: string | undefined, includesInactive: boolean): Promise<void> {
  const end = yearAfter(session.today);
  return editStore(session, async (disk) => {
    const { store } = disk;
    const { wildcardAudits } = store.audits;
    const skipsInactive = name === undefined && !includesInactive && session.isLive;
    const publications = skipsInactive ? (await session.current(disk)).imported.publications : new Map();
    const due =
      name === undefined
        ? expiringAudits(wildcardAudits, publications, session.today)
        : mapEntries(wildcardAudits, (list, each) => (each === name ? list.filter(isRenewable) : []));
    if (due.size === 0)
      return { store, summary: `No wildcard audit ${name ? `of ${name} can be renewed` : "is due for renewal"}.` };

    const renewed = mapEntries(wildcardAudits, (list, each) =>
      list.map((entry) => (entriesOf(due, each).includes(entry) ? { ...entry, end } : entry)),
    );
    const users = userNames(store.imported);
    const lines = sortedByKey(due).map(([each, list]) => {
      const publishers = list.map(
        ({ publisher }) => users.get(publisher) ?? (typeof publisher === "number" ? `user ${publisher}` : publisher),
      );
      return `  ${each}: ${shortList(publishers, 80)}`;
    });
    return {
      store: { ...store, audits: { ...store.audits, wildcardAudits: renewed } },
      summary: [`These wildcard audits now end on ${end}:`, ...lines].join("\n"),
    };
  });
}
