import { isUtf8 } from "node:buffer";
import { xxHash32 } from "js-xxhash";
import { decodeText } from "../../base/files/decode.ts";
import type { KeyPlace } from "../../base/place.ts";
import type { PackageSpec } from "../../policy/config/package-spec.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { CrateReader, CrateStore } from "../../project/registry/crate-store.ts";
import type { Expression } from "./spdx/expression.ts";

export interface PinnedFile {
  readonly path: string;
  readonly hash: number;
  readonly places: { readonly path?: KeyPlace; readonly hash?: KeyPlace };
}

/** A clarification states a crate's license, and holds while the pinned files stay as they are. */
export interface Clarification {
  readonly spec: PackageSpec;
  readonly expression: Expression;
  readonly licenseFiles: readonly PinnedFile[];
  readonly places: { readonly expression?: KeyPlace };
}

/** A mismatch names the first file of a clarification that is not as pinned. */
export interface Mismatch {
  readonly clarification: Clarification;
  readonly file: PinnedFile;
  /** It is absent if the crate has no such file. */
  readonly actualHash: number | undefined;
}

export interface Clarified {
  readonly applied: Clarification | undefined;
  /** Each clarification that was tried in vain has one. */
  readonly mismatches: readonly Mismatch[];
}

/** Tries a crate's clarifications in order, until one holds. */
export async function clarify(
  store: CrateStore,
  crate: Crate,
  candidates: readonly Clarification[],
): Promise<Clarified> {
  const paths = candidates.flatMap(({ licenseFiles }) => licenseFiles.map(({ path }) => path));
  const [hashes = []] = paths.length > 0 ? await store.read([crate], hashesOf(paths)) : [];
  const hashesAt = (path: string): readonly number[] => hashes[paths.indexOf(path)] ?? [];

  const mismatches: Mismatch[] = [];
  for (const clarification of candidates) {
    const file = clarification.licenseFiles.find(({ path, hash }) => !hashesAt(path).includes(hash));
    if (!file) return { applied: clarification, mismatches };
    mismatches.push({ clarification, file, actualHash: hashesAt(file.path)[0] });
  }
  return { applied: undefined, mismatches };
}

/** Gives for each path the hashes that stand for its file: none if it is absent. */
function hashesOf(paths: readonly string[]): CrateReader<number[][]> {
  return {
    key: `license-hashes ${JSON.stringify(paths)}`,
    read: (files) =>
      paths.map((path) => {
        const content = files.read(path.replaceAll("\\", "/"));
        return content ? licenseHashes(content) : [];
      }),
  };
}

export function formatHash(hash: number): string {
  return `0x${hash.toString(16).padStart(8, "0")}`;
}

/**
 * The hashes by which a clarification may pin a file; the first is the one to recommend. One is that of the decoded
 * text. The other is cargo-deny's, which counts a byte order mark and ends before the first line that is not UTF-8.
 */
export function licenseHashes(content: Buffer): number[] {
  const ofText = hashLines(decodeText(content));
  if (isUtf8(content)) return [...new Set([hashLines(content.toString("utf8")), ofText])];
  return [ofText, hashLines(leadingUtf8Lines(content))];
}

function hashLines(text: string): number {
  const ended = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  return xxHash32(Buffer.from(ended.replace(/(?<!\r)\r+\n/g, "\n")), 0);
}

function leadingUtf8Lines(content: Buffer): string {
  let end = 0;
  for (let next = content.indexOf("\n") + 1; next > 0; next = content.indexOf("\n", end) + 1) {
    if (!isUtf8(content.subarray(end, next))) break;
    end = next;
  }
  return content.toString("utf8", 0, end);
}
