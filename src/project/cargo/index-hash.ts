import { legacyHash, stableHash } from "./sip-hash.ts";

const GIT_INDEX_KIND = 2;
const SPARSE_INDEX_KIND = 3;

/** The hashes in the names of Cargo's folders for an index: since Cargo 1.85, and before. */
export function indexHashes(address: string): string[] {
  const kind = address.startsWith("sparse+") ? SPARSE_INDEX_KIND : GIT_INDEX_KIND;
  const text = Buffer.concat([Buffer.from(address), Buffer.of(0xff)]);
  return [
    stableHash(Buffer.concat([Buffer.of(kind), text])),
    legacyHash(Buffer.concat([Buffer.of(kind, 0, 0, 0, 0, 0, 0, 0), text])),
  ].map((hash) => Buffer.from(hash.toString(16).padStart(16, "0"), "hex").reverse().toString("hex"));
}
