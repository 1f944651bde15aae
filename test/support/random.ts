/** A source of random choices that repeats for a seed. */
export function dice(seed: number) {
  let state = seed;
  const next = () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const spread = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((spread ^ (spread >>> 15)) >>> 0) / 2 ** 32;
  };
  const chance = (probability: number) => next() < probability;
  return {
    chance,
    /** A whole number from 1 to `most`. */
    upTo: (most: number) => 1 + Math.floor(next() * most),
    pick: <T>(items: readonly T[]) => items[Math.floor(next() * items.length)],
    some: <T>(items: readonly T[], probability: number) => items.filter(() => chance(probability)),
  };
}

export type Dice = ReturnType<typeof dice>;

/** The seeds of a property test: `usual` many, or what `TEST_SEEDS` says, as a count (`1000`) or a range (`17-17`). */
export function seeds(usual: number) {
  const asked = process.env.TEST_SEEDS || String(usual);
  const [, first = "1", last] = /^(?:(\d+)-)?(\d+)$/.exec(asked) ?? [];
  const length = Number(last) - Number(first) + 1;
  if (!(length > 0)) throw new Error(`TEST_SEEDS is '${asked}', and must be a count or a range such as 10-20`);
  return Array.from({ length }, (_, index) => Number(first) + index);
}
