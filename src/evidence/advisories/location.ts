import { xxh64 } from "./xxh64.ts";

export const RUSTSEC_URL = "https://github.com/RustSec/advisory-db";

const SEED = 0xca80de71n;

/** The name that cargo-deny gives the folder of a database, so that one CI cache serves both tools. */
export function folderNameOf(url: string): string {
  const { href, pathname } = new URL(new URL(url).href.toLowerCase());
  const name = pathname.startsWith("/") ? pathname.slice(pathname.lastIndexOf("/") + 1) : "empty_";
  return `${name.replaceAll("\\", "_")}-${xxh64(Buffer.from(href), SEED).toString(16).padStart(16, "0")}`;
}
