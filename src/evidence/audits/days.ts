import { DAY, dateOf } from "../../base/calendar.ts";

/** A day is in UTC and written as `YYYY-MM-DD`, so days compare as text. */
export type Day = string;

export function dayOf(moment: Date): Day {
  return dateOf(moment.getTime());
}

export function tryParseDay(text: string): Day | undefined {
  const [, year, month, day] = /^(\d{4})-(\d\d?)-(\d\d?)$/.exec(text) ?? [];
  if (year === undefined || month === undefined || day === undefined) return undefined;
  const padded = `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  // `Date` refuses a day that does not exist, or moves it into the next month.
  return new Date(padded).getUTCDate() === Number(day) ? padded : undefined;
}

export function weeksAfter(day: Day, weeks: number): Day {
  return dayOf(new Date(Date.parse(day) + weeks * 7 * DAY));
}

/** A wildcard audit may be extended by at most a year. */
export function yearAfter(day: Day): Day {
  return `${Number(day.slice(0, 4)) + 1}${day.slice(4).replace("-02-29", "-02-28")}`;
}
