import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { getOrInsert } from "../memoize.ts";
import type { Network } from "./network.ts";
import { isAtDesk, isFresh } from "./refresh.ts";

interface NetworkContext {
  readonly environment: Environment;
  readonly network: Network;
}

/** This is something fetched earlier, which a run at a desk can go on with if it cannot be refreshed. */
export interface LastCopy {
  /** The name starts a sentence. */
  readonly name: string;
  /** The copy will do until it is this many milliseconds old. With 0, only a refreshed one does. */
  readonly stalenessLimit: number;
  /** The time is in epoch milliseconds, and undefined if there is no copy or its age is unknown. */
  readonly fetchedAt: number | undefined;
  /** Tells whether the copy can still be used after this failure. */
  survives?(failure: Failure): boolean;
}

/** A run may read a copy many times, but waits and warns once. All its parts share its start. */
const givenUp = new WeakMap<Date, Set<string>>();

/** Runs `refresh`. Where the last copy would do, it gets little time, and its failure is only a warning. */
export async function refreshOrFallBack(
  { environment, network }: NetworkContext,
  copy: LastCopy,
  refresh: (surroundings: NetworkContext) => Promise<void>,
): Promise<void> {
  const { name, fetchedAt, stalenessLimit } = copy;
  if (fetchedAt === undefined || !isAtDesk(environment) || !isFresh(fetchedAt, stalenessLimit)) {
    return refresh({ environment, network });
  }
  const names = getOrInsert(givenUp, environment.now, () => new Set<string>());
  if (names.has(name)) return;
  try {
    await refresh({ environment, network: network.hurried() });
  } catch (error) {
    if (!(error instanceof Failure) || copy.survives?.(error) === false) throw error;
    names.add(name);
    environment.log("warn", `${name} could not be refreshed, and is ${describeAge(fetchedAt)} old: ${error.message}`);
  }
}

const MINUTE_MS = 60_000;

/** Says how long ago a moment was, as in "3 hours". */
export function describeAge(time: number): string {
  const minutes = Math.max(Math.round((Date.now() - time) / MINUTE_MS), 1);
  if (minutes < 120) return minutes === 1 ? "1 minute" : `${minutes} minutes`;
  const hours = Math.round(minutes / 60);
  return hours < 48 ? `${hours} hours` : `${Math.round(hours / 24)} days`;
}
