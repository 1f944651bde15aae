/** Many short calls let the engine optimise the loop sooner than one long one. */
const SLICE_WORDS = 1024;

/**
 * Returns sixteen hex digits that reveal accidental damage. They are not cryptographic, since loading `node:crypto`
 * would cost a warm run more than reading its whole cache.
 */
export function digest(bytes: Uint8Array): string {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
  let tail = 0;
  for (const byte of aligned.subarray(words.length * 4)) tail = (tail << 8) | byte;
  const state = Int32Array.of(Math.imul(bytes.length + 1, 0x85ebca6b), Math.imul(tail + 1, 0xc2b2ae35));
  for (let start = 0; start < words.length; start += SLICE_WORDS) {
    mix(state, words, start, Math.min(start + SLICE_WORDS, words.length));
  }
  return Array.from(state, (half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

function mix(state: Int32Array, words: Int32Array, start: number, end: number): void {
  let low = state[0] ?? 0;
  let high = state[1] ?? 0;
  for (let index = start; index < end; index++) {
    const mixed = Math.imul(low ^ (words[index] ?? 0), 0x9e3779b1 | 0);
    low = high ^ (mixed >>> 15);
    high = mixed;
  }
  state[0] = low;
  state[1] = high;
}

/** Turns any text into a file name. */
export function nameFor(text: string): string {
  return digest(Buffer.from(text));
}
