import type { Cache } from "../../../base/cache/cache.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { STRING } from "../../../base/toml/value-types.ts";
import { VERSION } from "../store/dialect.ts";
import type { ReviewRange } from "./smallest-review.ts";

/** This prefix of a mode is followed by the template of an address. */
export const CUSTOM_URL = "custom_url=";

const HISTORY = "vet/history";

export interface LastReview extends ReviewRange {
  readonly name: string;
}

/** `certify` defaults to what `inspect` or `diff` last showed for the store. */
export function lastReview(cache: Cache, storeDirectory: string): LastReview | undefined {
  const stored = cache.recall(HISTORY, storeDirectory);
  if (!isTable(stored)) return undefined;
  const [name, to] = [STRING.read(stored.name), VERSION.read(stored.to)];
  return name === undefined || to === undefined ? undefined : { name, from: VERSION.read(stored.from), to };
}

export function rememberReview(cache: Cache, storeDirectory: string, review: LastReview): void {
  cache.remember(HISTORY, storeDirectory, review);
}

/** Remembers the chosen mode. If none is chosen, the last one applies. */
export function stickyMode(cache: Cache, command: string, chosen: string | undefined): string | undefined {
  if (chosen !== undefined) cache.remember(HISTORY, command, chosen);
  return chosen ?? STRING.read(cache.recall(HISTORY, command));
}
