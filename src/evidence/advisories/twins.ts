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
  return groupsAround(affecting, current).flatMap((group) => {
    const affected = new Set<Advisory>();
    const records = group.map((summary) => {
      const record = { ...summary.read(), aliases: summary.aliases };
      if (affecting.has(summary)) affected.add(record);
      return record;
    });
    const byRegistry = groupBy(records, ({ source = CRATES_IO }) => (source.isCratesIo ? "" : source.url));
    return [...byRegistry.values()].flatMap((twins) => flawsIn(twins, affected));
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

/** Two records are twins if they share an id or an alias, or if one refers to the other's RustSec id. */
function groupsAround(starts: ReadonlySet<AdvisorySummary>, all: readonly AdvisorySummary[]): AdvisorySummary[][] {
  const ids = new Set(all.map(({ id }) => id));
  const linksOf = ({ id, aliases, refersTo }: AdvisorySummary): string[] => [
    id,
    ...aliases,
    ...refersTo.filter((other) => ids.has(other)),
  ];
  const unfollowed = groupBy(
    all.flatMap((summary) => linksOf(summary).map((id) => ({ id, summary }))),
    ({ id }) => id,
  );
  return [...starts].flatMap((start) => {
    if (!unfollowed.has(start.id)) return [];
    const group = new Set([start]);
    for (const member of group) {
      for (const id of linksOf(member)) {
        for (const { summary } of unfollowed.get(id) ?? []) group.add(summary);
        unfollowed.delete(id);
      }
    }
    return [[...group]];
  });
}

/** RustSec gives separate flaws a shared alias, so two of its advisories never become one. */
function flawsIn(twins: Advisory[], affected: ReadonlySet<Advisory>): Advisory[] {
  if (!twins.some((record) => affected.has(record))) return [];
  const isLive = twins.sort(byAge).some((record) => affected.has(record) && !record.withdrawn);
  const counted = twins.filter(({ withdrawn }) => !withdrawn === isLive);
  const fromRustSec = counted.filter(isRustSec);
  const direct = new Map(fromRustSec.filter((record) => affected.has(record)).map((record) => [record.id, record]));
  const leads = direct.size > 0 ? [...direct.values()] : [...fromRustSec, ...counted].slice(0, 1);
  return leads.map((lead) => {
    const others = twins.filter(
      (each) => each !== lead && (each.id === lead.id || !isRustSec(lead) || !isRustSec(each)),
    );
    return joined(lead, others, affected);
  });
}

function joined(lead: Advisory, twins: readonly Advisory[], affected: ReadonlySet<Advisory>): Advisory {
  const all = [lead, ...twins];
  const valid = all.filter(({ withdrawn }) => !withdrawn === !lead.withdrawn);
  // The versions that are shown are those of a record that holds, so that an upgrade to them is a way forward.
  const holder = valid.find((record) => affected.has(record)) ?? lead;
  const isMalicious = valid.some(isMalware);
  // OSV's export lists as aliases all that it has joined, among them RustSec's advisories about other flaws.
  const aliases = all
    .flatMap(({ id, aliases: own }) => [id, ...own])
    .filter((id) => !isRustSec(lead) || !isRustSec({ id }));
  return {
    ...lead,
    aliases: [...new Set(aliases)].filter((id) => id !== lead.id),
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
