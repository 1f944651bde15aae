import { corpus, type Sample, wordAt } from "../../spdx/detection/corpus.ts";
import { textFamily } from "./family.ts";

/**
 * Tells from a file's bytes, in one pass that mostly ends early, that it cannot be the text of certain licenses.
 *
 * A score is the Dice coefficient of word pairs. To reach a threshold t against a text of m pairs, a file must share
 * at least m·t/(2−t) pairs with it, and at most 2(1−t)/t foreign pairs may come on each shared one.
 */
export interface Sieve {
  /** No longer file can pass. */
  readonly maxBytes: number;
  passes(bytes: Uint8Array): boolean;
}

/** Words are cut more crudely here than for the score, so each bound is given this much room. */
const SLACK = 2;
const SPARE_PAIRS = 20;
/** Prose has 6 or 7; this leaves room for indentation, rulers and pages of copyright lines. */
const BYTES_PER_WORD = 40;
const SPARE_BYTES = 32_768;

const DROPPED = 0;
const BREAK = 1;
const LINE_END = 2;
/** For each byte, one of the three above or the letter it stands for. */
const CLASSES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte).toLowerCase();
  if (byte > 127) return DROPPED;
  return /\w/.test(character)
    ? character.charCodeAt(0)
    : byte === 10
      ? LINE_END
      : /[\s/\\]/.test(character)
        ? BREAK
        : DROPPED;
});

/** The score leaves out copyright notices and addresses, so nothing on a line with these counts as foreign. */
const [COPYRIGHT, HTTP, HTTPS] = ["copyright", "http", "https"].map(hashWord);

let wordHashes: Int32Array | undefined;
const sieves = new Map<string, Sieve>();

/** For the given licenses, or for all. */
export function sieveFor(ids: readonly string[] | undefined, threshold: number): Sieve {
  const families = ids && [...new Set(ids.map(textFamily))].sort();
  const key = `${threshold} ${families}`;
  let sieve = sieves.get(key);
  if (!sieve) {
    wordHashes ??= Int32Array.from(corpus().wordNumbers.keys(), hashWord);
    const samples = corpus().samples.filter(({ id, isHeader }) => !isHeader && isAmong(id, families));
    sieve = buildSieve(samples, wordHashes, Math.max(threshold, 0.5));
    sieves.set(key, sieve);
  }
  return sieve;
}

function isAmong(id: string, families: readonly string[] | undefined): boolean {
  return families?.includes(textFamily(id)) ?? true;
}

function buildSieve(samples: readonly Sample[], hashes: Int32Array, threshold: number): Sieve {
  const sizes = samples.map(({ pairCount }) => pairCount);
  const longest = Math.max(0, ...sizes);
  const foreignPerShared = (SLACK * 2 * (1 - threshold)) / threshold;
  const minShared = (Math.min(...sizes) * threshold) / (2 - threshold) / SLACK;
  const maxForeign = longest * foreignPerShared + SPARE_PAIRS;
  const known = knownPairs(samples, hashes);
  return {
    maxBytes: ((longest * (2 - threshold)) / threshold) * BYTES_PER_WORD + SPARE_BYTES,
    passes(bytes): boolean {
      const [shared, foreign] = countPairs(bytes, known, maxForeign);
      return shared >= minShared && foreign <= Math.min(maxForeign, shared * foreignPerShared + SPARE_PAIRS);
    },
  };
}

/** A collision makes a foreign pair look shared, which only lets more through. */
function knownPairs(samples: readonly Sample[], hashes: Int32Array): Uint8Array {
  const total = samples.reduce((sum, { pairCount }) => sum + pairCount, 1);
  const known = new Uint8Array(2 ** Math.min(22, Math.ceil(Math.log2(total * 32))));
  for (const sample of samples) {
    let previous = 0;
    for (let index = 0; index <= sample.pairCount; index++) {
      const word = hashes[wordAt(sample, index)] ?? 0;
      if (word === 0) continue;
      known[hashPair(previous, word) & (known.length - 1)] = 1;
      previous = word;
    }
  }
  return known;
}

function countPairs(bytes: Uint8Array, known: Uint8Array, maxForeign: number): [shared: number, foreign: number] {
  const mask = known.length - 1;
  let shared = 0;
  let foreign = 0;
  let foreignInLine = 0;
  let previous = 0;
  let word = 0;
  for (let index = 0; index <= bytes.length && foreign <= maxForeign; index++) {
    const letter = index < bytes.length ? (CLASSES[bytes[index] ?? 0] ?? DROPPED) : LINE_END;
    if (letter > LINE_END) word = addLetter(word, letter);
    if (letter > LINE_END || letter === DROPPED) continue;
    if (word !== 0) {
      const isKnown = known[hashPair(previous, word) & mask] ?? 0;
      shared += isKnown;
      foreignInLine += 1 - isKnown;
      if (word === COPYRIGHT || word === HTTP || word === HTTPS) foreignInLine = -bytes.length;
      previous = word;
      word = 0;
    }
    if (letter === LINE_END) {
      foreign += Math.max(0, foreignInLine);
      foreignInLine = 0;
    }
  }
  return [shared, foreign];
}

function addLetter(hash: number, letter: number): number {
  return (Math.imul(hash, 0x01000193) + letter) | 0;
}

/** Zero for a word with no ASCII letter, which is then passed over in files and licenses alike. */
function hashWord(word: string): number {
  let hash = 0;
  for (let index = 0; index < word.length; index++) {
    const letter = CLASSES[word.charCodeAt(index)] ?? DROPPED;
    if (letter > LINE_END) hash = addLetter(hash, letter);
  }
  return hash;
}

function hashPair(first: number, second: number): number {
  return Math.imul(Math.imul(first, 0x2c1b3c6d) ^ second, 0x9e3779b1) >>> 10;
}
