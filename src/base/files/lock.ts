import { mkdirSync, readdirSync, readlinkSync, rmdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { kill, pid } from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { Failure, systemCodeOf, systemReasonOf, unlessThrown } from "../failure.ts";
import { removeQuietly } from "./atomic-write.ts";
import { onceFree } from "./in-use.ts";

const HEARTBEAT_MS = 2_000;
const SILENCE_MEANS_DEAD_MS = 30_000;
const PATIENCE_MS = 10 * 60_000;
/** Nothing else in the lock's directory is ours to remove: it may be a link to anywhere. */
const CLAIM_NAME = /^[\w.-]+\+\d+\+[a-z\d]*$/;

/**
 * Runs `work` while no other process does so for the same `path`, a directory that exists only meanwhile. Each
 * contender puts a claim of its own in it and wins if no other live claim is there, so clearing away the claim of a
 * killed process can never take the lock from a living one. A timer renews the claim, so `work` must not block the
 * event loop for long.
 */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const claim = `${machine()}+${pid}+${Math.random().toString(36).slice(2)}`;
  await acquire(path, claim);
  // The work itself reports a directory that has gone.
  const renew = (): void => unlessThrown(() => utimesSync(join(path, claim), new Date(), new Date()));
  const heartbeat = setInterval(renew, HEARTBEAT_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    removeQuietly(join(path, claim));
    // This fails if another contender is already in the directory.
    unlessThrown(() => rmdirSync(path));
  }
}

async function acquire(path: string, claim: string): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!tryAcquire(path, claim)) {
    if (Date.now() > deadline) {
      throw new Failure(`another run has held the lock ${path} for ten minutes`, {
        remedy: "wait for that run to end, or stop it",
      });
    }
    await sleep(20 + Math.random() * 80);
  }
}

function tryAcquire(path: string, claim: string): boolean {
  try {
    // Windows refuses access to a directory or a claim while another run is removing it.
    onceFree(() => {
      mkdirSync(path, { recursive: true });
      writeFileSync(join(path, claim), "");
    });
    const rivals = readdirSync(path).filter((name) => name !== claim && CLAIM_NAME.test(name));
    const dead = rivals.filter((name) => !onceFree(() => isAlive(path, name)));
    for (const name of dead) removeQuietly(join(path, name));
    if (dead.length === rivals.length) return true;
    removeQuietly(join(path, claim));
    return false;
  } catch (error) {
    // The last holder removed the directory between our two steps.
    if (systemCodeOf(error) === "ENOENT" && statSync(join(path, ".."), { throwIfNoEntry: false })) return false;
    throw new Failure(`cannot create the lock ${path}: ${systemReasonOf(error)}`, {
      remedy: "make its directory writable, or pass --offline to use what is there",
      cause: error,
    });
  }
}

function isAlive(path: string, claim: string): boolean {
  const stats = statSync(join(path, claim), { throwIfNoEntry: false });
  if (!stats || Math.abs(Date.now() - stats.mtimeMs) > SILENCE_MEANS_DEAD_MS) return false;
  const [owner, id] = claim.split("+");
  if (owner !== machine()) return true;
  try {
    return kill(Number(id), 0);
  } catch (error) {
    return systemCodeOf(error) === "EPERM";
  }
}

/** Process ids are unique only within a namespace, and containers can share a host name and a volume. */
function machine(): string {
  // Only Linux has process namespaces.
  const namespace = unlessThrown(() => readlinkSync("/proc/self/ns/pid")) ?? "";
  return `${hostname()}-${namespace}`.replace(/[^\w.-]/g, "");
}
