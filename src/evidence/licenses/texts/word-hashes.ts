const DROPPED = 0;
const BREAK = 1;
const LINE_END = 2;

/** Maps each byte to its lower-case letter, or to one of the three classes above. */
const CLASSES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = byte > 127 ? "" : String.fromCharCode(byte).toLowerCase();
  if (/\w/.test(character)) return character.charCodeAt(0);
  return character === "\n" ? LINE_END : /[\s/\\]/.test(character) ? BREAK : DROPPED;
});

/** A score leaves out copyright notices and addresses, so nothing on a line with these counts as foreign. */
const COPYRIGHT = hashWord("copyright");
const HTTP = hashWord("http");
const HTTPS = hashWord("https");

export interface PairCounts {
  readonly shared: number;
  readonly foreign: number;
  readonly hasExcusedLine: boolean;
}

/** Holds pairs of neighbouring words by hash. A collision makes a foreign pair look shared, never the reverse. */
export class PairSet {
  private readonly slots: Uint8Array;

  constructor(expectedPairs: number) {
    this.slots = new Uint8Array(2 ** Math.min(22, Math.ceil(Math.log2(32 * expectedPairs + 1))));
  }

  /** Takes the words of a text as `hashWord` gives them, less the zeros. */
  add(words: Int32Array): void {
    let previous = 0;
    for (const word of words) {
      this.slots[hashPair(previous, word) & (this.slots.length - 1)] = 1;
      previous = word;
    }
  }

  /** Counts straight from bytes, with no string made. Stops once more than `maxForeign` pairs are foreign. */
  count(bytes: Uint8Array, start: number, end: number, maxForeign: number): PairCounts {
    const slots = this.slots;
    let shared = 0;
    let foreign = 0;
    let foreignInLine = 0;
    let hasExcusedLine = false;
    let previous = 0;
    let word = 0;
    for (let index = start; index <= end && foreign <= maxForeign; index++) {
      const letter = index < end ? (CLASSES[bytes[index] ?? 0] ?? DROPPED) : LINE_END;
      if (letter > LINE_END) word = addLetter(word, letter);
      else if (letter !== DROPPED && word !== 0) {
        const isShared = slots[hashPair(previous, word) & (slots.length - 1)] ?? 0;
        shared += isShared;
        foreignInLine = excusesLine(word) ? -end : foreignInLine + 1 - isShared;
        previous = word;
        word = 0;
      }
      if (letter === LINE_END) {
        hasExcusedLine ||= foreignInLine < 0;
        foreign += Math.max(0, foreignInLine);
        foreignInLine = 0;
      }
    }
    return { shared, foreign, hasExcusedLine };
  }
}

/** A word with no ASCII letter hashes to zero, and is skipped in both files and licenses. */
export function hashWord(word: string): number {
  let hash = 0;
  for (let index = 0; index < word.length; index++) {
    const letter = CLASSES[word.charCodeAt(index)] ?? DROPPED;
    if (letter > LINE_END) hash = addLetter(hash, letter);
  }
  return hash;
}

function excusesLine(word: number): boolean {
  return word === COPYRIGHT || word === HTTP || word === HTTPS;
}

function addLetter(hash: number, letter: number): number {
  return (Math.imul(hash, 0x01000193) + letter) | 0;
}

function hashPair(first: number, second: number): number {
  return Math.imul(Math.imul(first, 0x2c1b3c6d) ^ second, 0x9e3779b1) >>> 10;
}
