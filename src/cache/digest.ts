/**
 * Sixteen hex digits that reveal accidental damage. Not cryptographic: loading `node:crypto` would cost a warm run
 * more than reading its whole cache.
 */
export function digest(bytes: Uint8Array): string {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
  let tail = 0;
  for (const byte of aligned.subarray(words.length * 4)) tail = (tail << 8) | byte;
  let low = Math.imul(bytes.length + 1, 0x85ebca6b);
  let high = Math.imul(tail + 1, 0xc2b2ae35);
  for (let index = 0; index < words.length; index++) {
    const mixed = Math.imul(low ^ (words[index] ?? 0), 0x9e3779b1);
    low = high ^ (mixed >>> 15);
    high = mixed;
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/** A file name for any text. */
export function nameFor(text: string): string {
  return digest(Buffer.from(text));
}
