import { isUtf8 } from "node:buffer";
import { xxHash32 } from "js-xxhash";
import { decodeText } from "../../base/files/decode.ts";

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
