import { Failure } from "../../../base/failure.ts";
import { compareText } from "../../../base/ordering.ts";
import { type Day, yearAfter } from "../days.ts";
import { compareKeys, least, sortedNames } from "../order.ts";
import { entriesOf } from "../store/entries.ts";
import type { ByCrate, Publication, TrustEntry } from "../store/model.ts";

export interface Period {
  readonly startDate?: Day | undefined;
  readonly endDate?: Day | undefined;
}

/** By default an entry covers a publisher from their first release to a year from today. */
export function coverageOf(
  name: string,
  login: string,
  publications: readonly Publication[],
  { startDate, endDate }: Period,
  today: Day,
): Pick<TrustEntry, "publisher" | "start" | "end"> {
  const own = publications.filter(({ publisher }) => publisher.login === login);
  const first = least(own, (a, b) => compareText(a.when, b.when));
  if (!first) {
    const logins = loginsOf(publications);
    throw new Failure(`'${login}' has published no version of ${name}`, {
      remedy: logins.length > 0 ? `its publishers are ${logins.join(", ")}` : "check the name of the crate",
    });
  }
  const [start, end] = [startDate ?? first.when, endDate ?? yearAfter(today)];
  if (start >= end) throw new Failure(`the period from ${start} to ${end} is empty`, { remedy: "check the dates" });
  return { publisher: first.publisher.id, start, end };
}

export function loginsOf(publications: readonly Publication[]): string[] {
  return sortedNames(publications.map(({ publisher }) => publisher.login));
}

/** Widens an entry that the new one would make needless; failing that, adds the new one. */
export function withTrust(trusted: ByCrate<TrustEntry>, name: string, trust: TrustEntry): ByCrate<TrustEntry> {
  const { publisher, criteria, start, end, notes } = trust;
  const list = entriesOf(trusted, name);
  const narrower = list.find(
    (old) =>
      notes === undefined &&
      old.publisher === publisher &&
      compareKeys(old.criteria, criteria) === 0 &&
      start <= old.start &&
      old.end <= end,
  );
  const others = list.filter((old) => old !== narrower);
  return new Map(trusted).set(name, [...others, narrower ? { ...narrower, start, end } : trust]);
}
