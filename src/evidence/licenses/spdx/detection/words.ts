const WORD_CHARACTERS = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;
const SYMBOLS = new RegExp(String.raw`[^${WORD_CHARACTERS}\p{White_Space}\p{P}]+`, "gu");
const PUNCTUATION = new RegExp(String.raw`[^${WORD_CHARACTERS}\p{White_Space}]+`, "gu");

/** A copyright notice stands alone, is in the first line, or goes on with a year or "(c)". */
const COPYRIGHT_NOTICE =
  /(?:\n\n|^\n*) *copyright[^\n]*\n\n|^[^\n]*copyright[^\n]*|(?<=^|\n)copyright(?:\s+(?:c|\d+))+[^\n]*/g;

/**
 * Returns the words that tell which license a text is, without layout, punctuation, comment markers, addresses, title
 * and copyright notices. The steps are those of cargo-deny, since a score near the threshold decides a verdict.
 */
export function significantWords(text: string): string[] {
  const lines = text
    .normalize("NFC")
    .replace(SYMBOLS, "")
    .replace(/https?:\/\/\S+/g, "http: elided address")
    // cargo-deny takes the digit 4 for a blank. That is harmless, and following it keeps the scores equal.
    .replace(/[\t\p{Zs}\\/4]+/gu, " ")
    .replace(/\p{Pc}+/gu, "_")
    .split("\n")
    .map((line) => line.trim());
  const prose = withoutSharedPrefix(lines)
    .join("\n")
    .replace(/[\r\v\f]/g, "\n")
    .replace(/\n{3,}/g, "\n\n")
    .replace(PUNCTUATION, "")
    .toLowerCase();
  return withoutTitle(prose).replace(COPYRIGHT_NOTICE, "\n\n").match(/\S+/g) ?? [];
}

function withoutTitle(prose: string): string {
  const end = prose.indexOf("\n");
  const standsAlone = end >= 0 && prose[end + 1] === "\n";
  const isTitle = standsAlone && /license(?: version \S+)?(?: copyright|$)/.test(prose.slice(0, end));
  return isTitle ? prose.slice(end + 2) : prose;
}

/** Drops a marker of four or more characters that opens four lines in five. */
function withoutSharedPrefix(lines: readonly string[]): readonly string[] {
  const counts = new Map<string, number>();
  for (let index = 1; index < lines.length; index++) {
    const prefix = sharedPrefix(lines[index - 1] ?? "", lines[index] ?? "");
    if (prefix.length > 3) counts.set(prefix, (counts.get(prefix) ?? 1) + 1);
  }
  let [marker, best] = ["", 0];
  for (const [prefix, count] of counts) if (count > best) [marker, best] = [prefix, count];

  let marked = 0;
  for (const [prefix, count] of counts) if (prefix.startsWith(marker)) marked += count;
  if (marker === "" || marked < Math.floor(0.8 * lines.length)) return lines;
  return lines.map((line) => (line.startsWith(marker) ? line.slice(marker.length).trim() : line));
}

function sharedPrefix(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length).trim();
}
