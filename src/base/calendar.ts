/** This is the length of a day in milliseconds. */
export const DAY = 24 * 60 * 60 * 1000;

/** Tells whether the text is `YYYY-MM-DD` and that day exists. */
export function isDate(text: string): boolean {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  return !Number.isNaN(time) && dateOf(time) === text;
}

/** Gives the day of a moment in UTC, as `YYYY-MM-DD`. */
export function dateOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}
