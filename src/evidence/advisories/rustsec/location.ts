import { changedAt, lastFetchedAt } from "../../../base/git/clone-state.ts";
import { xxh64 } from "./xxh64.ts";

export const RUSTSEC_URL = "https://github.com/RustSec/advisory-db";

const SEED = 0xca80de71n;

/** Names the folder of a database as cargo-deny does, so that one CI cache serves both tools. */
export function folderNameOf(url: string): string {
  const { href, pathname } = new URL(new URL(url).href.toLowerCase());
  const name = pathname.startsWith("/") ? pathname.slice(pathname.lastIndexOf("/") + 1) : "empty_";
  return `${name.replaceAll("\\", "_")}-${xxh64(Buffer.from(href), SEED).toString(16).padStart(16, "0")}`;
}

/** Tells when a git clone was last brought up to date, in epoch milliseconds. Another folder has no such time. */
export function updatedAt(directory: string): number | undefined {
  // A clone that git has just made has no FETCH_HEAD yet.
  return lastFetchedAt(directory) ?? changedAt(directory, "HEAD");
}
