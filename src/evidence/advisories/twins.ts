import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import { CRATES_IO } from "../../project/cargo/source.ts";
import {
  type Advisory,
  type AdvisorySummary,
  isMalware,
  type JoinedRecord,
  kindOf,
  MALICIOUS,
  type SafeVersions,
} from "./advisory.ts";
import { RATINGS } from "./cvss/rating.ts";
import { highestScoring, scoreOf } from "./cvss/score.ts";

const RUSTSEC_ID = /RUSTSEC-\d{4}-\d{4,}/g;

interface Twin extends Advisory {
  /** The record itself gives these, whereas `aliases` also has what OSV's export has joined to it. */
  readonly ownAliases: readonly string[];
}

/** The records of one flaw. The lead gives the finding its id, kind and text. */
interface Flaw {
  readonly lead: Twin;
  readonly twins: readonly Twin[];
}

/**
 * Joins the records about one crate into an advisory for each flaw that `affects` accepts. Twins are records that tell
 * of the same flaw. A version is affected if any of them that is not withdrawn says so.
 */
export function joinTwins(
  summaries: readonly AdvisorySummary[],
  affects: (versions: SafeVersions) => boolean,
): Advisory[] {
  const current = withoutCopies(summaries);
  const affecting = new Set(current.filter(({ versions }) => affects(versions)));
  if (affecting.size === 0) return [];
  const ids = new Set(current.map(({ id }) => id));
  const linksOf = ({ id, aliases, refersTo }: AdvisorySummary): string[] => [
    id,
    ...aliases,
    ...refersTo.filter((other) => ids.has(other)),
  ];
  // The summaries tell which records may be twins, so only those are read.
  return groupsAround(affecting, current, linksOf).flatMap((group) => {
    const affected = new Set<Advisory>();
    const records = group.map((summary): Twin => {
      const original = summary.read();
      const record = { ...original, aliases: summary.aliases, ownAliases: original.aliases };
      if (affecting.has(summary)) affected.add(record);
      return record;
    });
    const byRegistry = groupBy(records, ({ source = CRATES_IO }) => (source.isCratesIo ? "" : source.url));
    return [...byRegistry.values()].flatMap((linked) => flawsIn(linked.sort(byAge), affected));
  });
}

/** A RustSec advisory refers to others only as background, so its references join nothing. */
export function referredIds(advisory: Advisory): string[] {
  const ids = isRustSec(advisory) ? [] : ([advisory.url, ...advisory.references].join(" ").match(RUSTSEC_ID) ?? []);
  return [...new Set(ids)].filter((id) => !advisory.aliases.includes(id));
}

/** Of several records with one id, an original outranks its copy in OSV form, and a later change an earlier one. */
function withoutCopies(summaries: readonly AdvisorySummary[]): AdvisorySummary[] {
  const rankOf = ({ modified = Number.POSITIVE_INFINITY }: AdvisorySummary): number => modified;
  return [...groupBy(summaries, ({ id }) => id).values()].flatMap((copies) => {
    if (copies.length === 1) return copies;
    const highest = copies.reduce((rank, copy) => Math.max(rank, rankOf(copy)), Number.NEGATIVE_INFINITY);
    const kept = copies.filter((copy) => rankOf(copy) === highest);
    // The export has aliases that an original lacks, whereas an outdated record may have some that were taken back.
    const aliases = [
      ...new Set((highest === Number.POSITIVE_INFINITY ? copies : kept).flatMap((copy) => copy.aliases)),
    ];
    return kept.map((copy) => ({ ...copy, aliases }));
  });
}

/** Gives each start with all that a chain of shared links leads to. */
function groupsAround<T extends { readonly id: string }>(
  starts: Iterable<T>,
  all: readonly T[],
  linksOf: (record: T) => string[],
): T[][] {
  const unfollowed = groupBy(
    all.flatMap((record) => linksOf(record).map((id) => ({ id, record }))),
    ({ id }) => id,
  );
  return [...starts].flatMap((start) => {
    if (!unfollowed.has(start.id)) return [];
    const group = new Set([start]);
    for (const member of group) {
      for (const id of linksOf(member)) {
        for (const { record } of unfollowed.get(id) ?? []) group.add(record);
        unfollowed.delete(id);
      }
    }
    return [[...group]];
  });
}

/** A withdrawn record is listed with its twins, but it joins none to another. The records come oldest first. */
function flawsIn(linked: readonly Twin[], affected: ReadonlySet<Advisory>): Advisory[] {
  const byId = new Map(linked.map((record) => [record.id, record]));
  const linksOf = (record: Twin): string[] => [
    record.id,
    ...record.aliases,
    ...referredIds(record).filter((id) => isTwinByLink(record, byId.get(id))),
  ];
  const flawsAmong = (records: readonly Twin[], bystanders: readonly Twin[]): Flaw[] =>
    groupsAround(
      records.filter((record) => affected.has(record)),
      records,
      linksOf,
    )
      .flatMap((group) => splitByRustSec(group.sort(byAge), affected))
      .map(({ lead, twins }) => {
        const links = new Set([lead, ...twins].flatMap(linksOf));
        const listed = bystanders.filter((each) => linksOf(each).some((id) => links.has(id)));
        return { lead, twins: twins.concat(listed.filter((each) => !(isRustSec(each) && isRustSec(lead)))) };
      });
  const [live, withdrawn] = [linked.filter((each) => !each.withdrawn), linked.filter((each) => each.withdrawn)];
  const standing = flawsAmong(live, withdrawn);
  const flaws = standing.length > 0 ? standing : flawsAmong(withdrawn, live);
  return flaws.map((flaw) => joined(flaw, aliasesOf(flaw, linked), affected));
}

/** A link is often mere background, as to the flaw whose fix was incomplete, or to say that nobody will fix this one. */
function isTwinByLink(record: Twin, target: Twin | undefined): boolean {
  if (!target) return false;
  const cvesOf = ({ id, aliases }: Twin): string[] => [id, ...aliases].filter((each) => each.startsWith("CVE-"));
  if (cvesOf(record).length > 0 && cvesOf(target).length > 0) return false;
  if (isMalware(record)) return isMalware(target) || kindOf(target) === "vulnerability";
  return kindOf(target) !== "unmaintained" || /unmaintained/i.test(`${record.informational} ${record.title}`);
}

/** RustSec gives separate flaws a shared alias, so two of its advisories never become one. */
function splitByRustSec(group: readonly Twin[], affected: ReadonlySet<Advisory>): Flaw[] {
  const [fromRustSec, others] = [group.filter(isRustSec), group.filter((record) => !isRustSec(record))];
  if (fromRustSec.length === 0) return others.slice(0, 1).map((lead) => ({ lead, twins: others.slice(1) }));
  const owners = new Map(others.map((record) => [record, closestTo(record, fromRustSec)]));
  const leads = new Map(fromRustSec.filter((record) => affected.has(record)).map((record) => [record.id, record]));
  for (const [record, closest] of owners) {
    const [first] = closest;
    if (first && affected.has(record) && !closest.some(({ id }) => leads.has(id))) leads.set(first.id, first);
  }
  return [...leads.values()].map((lead) => ({
    lead,
    twins: group.filter((each) => each !== lead && (owners.get(each) ?? [each]).some(({ id }) => id === lead.id)),
  }));
}

/** Picks the RustSec advisories that a record is most closely tied to. RustSec's own word settles it. */
function closestTo(record: Twin, fromRustSec: readonly Twin[]): readonly Twin[] {
  const naming = fromRustSec.filter(({ ownAliases }) => ownAliases.includes(record.id));
  if (naming.length > 0) return naming;
  const [aliases, referred] = [new Set(record.aliases), referredIds({ ...record, aliases: [] })];
  const ties = [
    ({ id }: Twin): boolean => aliases.has(id),
    ({ ownAliases }: Twin): boolean => ownAliases.some((id) => aliases.has(id)),
    ({ id }: Twin): boolean => referred.includes(id),
  ];
  return ties.reduce((closest, isTied) => (closest.some(isTied) ? closest.filter(isTied) : closest), fromRustSec);
}

/** OSV's export lists as aliases all that it has joined. Those of other flaws are left out, since ignores go by them. */
function aliasesOf({ lead, twins }: Flaw, linked: readonly Twin[]): string[] {
  const all = new Set([lead, ...twins]);
  const foreign = new Set(
    linked.filter((each) => !all.has(each)).flatMap((each) => [each.id, ...(isRustSec(each) ? each.ownAliases : [])]),
  );
  for (const id of [...twins.map((twin) => twin.id), ...lead.ownAliases]) foreign.delete(id);
  const ids = new Set([...all].flatMap(({ id, aliases }) => [id, ...aliases]));
  return [...ids].filter((id) => id !== lead.id && !foreign.has(id) && !(isRustSec(lead) && isRustSec({ id })));
}

function joined({ lead, twins }: Flaw, aliases: readonly string[], affected: ReadonlySet<Advisory>): Advisory {
  const all = [lead, ...twins];
  const valid = all.filter(({ withdrawn }) => !withdrawn === !lead.withdrawn);
  // The versions that are shown are those of a record that holds, so that an upgrade to them is a way forward.
  const holder = valid.find((record) => affected.has(record)) ?? lead;
  const isMalicious = valid.some(isMalware);
  const { ownAliases: _, ...advisory } = lead;
  return {
    ...advisory,
    aliases,
    categories: isMalicious ? [...new Set([...lead.categories, MALICIOUS])] : lead.categories,
    informational: isMalicious ? undefined : lead.informational,
    cvss:
      holder === lead && isRustSec(lead) && scoreOf(lead.cvss) !== undefined
        ? lead.cvss
        : highestScoring(valid.map(({ cvss }) => cvss)),
    rating: RATINGS.findLast((rating) => valid.some((record) => record.rating === rating)),
    affected: holder.affected,
    versions: {
      ...holder.versions,
      twins: valid.filter((record) => record !== holder).map(({ versions }) => versions),
    },
    records: all.sort(byAge).map(
      (record): JoinedRecord => ({
        id: record.id,
        date: record.date,
        kind: kindOf(record),
        verdict: record.withdrawn ? "withdrawn" : affected.has(record) ? "affected" : "unaffected",
      }),
    ),
  };
}

function isRustSec({ id }: Pick<Advisory, "id">): boolean {
  return id.startsWith("RUSTSEC-");
}

/** Within a day, a record that names another as its announcement is the later one, and otherwise RustSec's is first. */
function byAge(left: Advisory, right: Advisory): number {
  const follows = (one: Advisory, other: Advisory): number => Number(one.url?.endsWith(other.id) ?? false);
  return (
    compareText(left.date, right.date) ||
    follows(left, right) - follows(right, left) ||
    Number(isRustSec(right)) - Number(isRustSec(left)) ||
    compareText(left.id, right.id)
  );
}
