import { Criteria } from "../criteria.ts";
import { compareKeys } from "../order.ts";
import { conflictsFor } from "../resolver/conflicts.ts";
import { findChain } from "../resolver/search.ts";
import { stepsFor } from "../resolver/steps.ts";
import { entriesOf } from "../store/entries.ts";
import type { Audit, Store } from "../store/model.ts";
import { isGitVersion } from "../version.ts";

/** Joins an audit from a commit with the one that led to that commit, so that following a branch leaves one entry. */
export function collapsed(audit: Audit, name: string, store: Store): Audit {
  const criteria = new Criteria(store.audits.criteria);
  if (!isGitVersion(audit.from) || conflictsFor(store, criteria, name).length > 0) return audit;
  const steps = stepsFor(store, criteria, name);
  const isGrounded = ({ from }: Audit): boolean =>
    from === undefined || audit.criteria.every((each) => findChain(steps, criteria.named(each), from, "settled"));
  const prior = entriesOf(store.audits.audits, name)
    .filter((entry) => entry.kind === "audit")
    .find(
      (entry) =>
        !entry.importable &&
        entry.to === audit.from &&
        compareKeys(entry.criteria, audit.criteria) === 0 &&
        isGrounded(entry),
    );
  if (!prior) return audit;
  const notes = [prior.notes, audit.notes].filter((text) => text !== undefined);
  return {
    ...audit,
    from: prior.from,
    who: [...prior.who.filter((who) => !audit.who.includes(who)), ...audit.who],
    notes: notes.length > 0 ? notes.join("\n") : undefined,
    importable: !isGitVersion(prior.from) && !isGitVersion(audit.to),
  };
}
