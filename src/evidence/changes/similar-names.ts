import { distance } from "fastest-levenshtein";

/** The closest come first. */
const LIKENESSES = ["separators", "look-alike", "word-order", "affix", "transposition", "edit"] as const;

export type Likeness = (typeof LIKENESSES)[number];

/** They add nothing to what a name says. `-sys`, `-core` and `-derive` do: they name another crate of a family. */
const PREFIXES = ["rust", "rs", "lib"];
const SUFFIXES = ["rust", "rs", "lib", "crate", "official"];
/** Most short names are one edit from some other. */
const SHORTEST_EDITED = 5;
const SHORTEST_TWICE_EDITED = 10;
/** Registries allow 64 characters. */
const LONGEST_NAME = 256;

/** Tells how one name could be taken for the other. Equal names are not alike. */
export function likenessOf(name: string, other: string): Likeness | undefined {
  if (name === other || Math.max(name.length, other.length) > LONGEST_NAME) return undefined;
  const [words, otherWords] = [wordsOf(name), wordsOf(other)];
  const [a, b] = [words.join(""), otherWords.join("")];
  if (a === b) return "separators";
  if (shapeOf(a) === shapeOf(b)) return "look-alike";
  if (isReordered(words, b) || isReordered(otherWords, a)) return "word-order";
  if (stemsOf(words).includes(b) || stemsOf(otherWords).includes(a)) return "affix";
  if (isTransposed(a, b)) return "transposition";
  return isEdited(a, b) ? "edit" : undefined;
}

export function closestName(name: string, others: Iterable<string>): { name: string; likeness: Likeness } | undefined {
  const alike = [...others].flatMap((other) => {
    const likeness = likenessOf(name, other);
    return likeness ? [{ name: other, likeness }] : [];
  });
  return alike.sort((a, b) => LIKENESSES.indexOf(a.likeness) - LIKENESSES.indexOf(b.likeness))[0];
}

function wordsOf(name: string): string[] {
  return name.toLowerCase().split(/[-_]/).filter(Boolean);
}

function shapeOf(name: string): string {
  return name.replace(/[1i]/g, "l").replace(/0/g, "o").replace(/5/g, "s").replace(/rn/g, "m").replace(/vv/g, "w");
}

/** `joined` has no separators, so `ifcfg` is found as well as `if-cfg`. */
function isReordered(words: readonly string[], joined: string): boolean {
  if (words.join("").length !== joined.length) return false;
  return words.some((word, index) => {
    const rest = words.toSpliced(index, 1);
    return words.some((_, place) => rest.toSpliced(place, 0, word).join("") === joined);
  });
}

function stemsOf(words: readonly string[]): string[] {
  const whole = words.join("");
  const stems = [
    ...PREFIXES.filter((prefix) => whole.startsWith(prefix)).map((prefix) => whole.slice(prefix.length)),
    ...SUFFIXES.filter((suffix) => whole.endsWith(suffix)).map((suffix) => whole.slice(0, -suffix.length)),
  ];
  // `fast_log` and `faster_log`.
  const plain = words.map((word, index) => (index < words.length - 1 ? word.replace(/(?<=...)(?:er|est)$/, "") : word));
  return [...stems, plain.join("")].filter((stem) => stem.length >= 3);
}

function isTransposed(a: string, b: string): boolean {
  if (a.length !== b.length || a.length < SHORTEST_EDITED - 1) return false;
  const at = [...a].findIndex((char, index) => char !== b[index]);
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}

function isEdited(a: string, b: string): boolean {
  if (Math.max(a.length, b.length) < SHORTEST_EDITED) return false;
  const edits = distance(a, b);
  return edits === 1 || (edits === 2 && Math.min(a.length, b.length) >= SHORTEST_TWICE_EDITED);
}
