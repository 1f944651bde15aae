/** The notices that stand in for a license are quoted in its text, between these two phrases. */
const HEADERS: readonly (readonly [ids: string, start: string, end: string])[] = [
  ["Apache-2.0", "Licensed under the Apache License", "limitations under the License."],
  ["MPL-2.0", "This Source Code Form is subject", "MPL/2.0/."],
];

export function standardHeader(id: string, text: string): string | undefined {
  const [, start, end] = HEADERS.find(([ids]) => ids.split(" ").includes(id)) ?? [];
  if (start === undefined || end === undefined) return undefined;
  const from = text.lastIndexOf(start);
  const to = text.indexOf(end, from);
  if (from < 0 || to < 0) throw new RangeError(`the text of ${id} no longer has its header`);
  return text.slice(from, to + end.length);
}
