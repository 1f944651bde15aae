import { isUtf8 } from "node:buffer";
import { decodeText } from "../../../base/files/decode.ts";
import type { CrateFiles } from "../../../project/registry/crate-store.ts";

/** The longest license has 50 kB; a file of notices for a browser engine has a few megabytes. */
export const MAX_DOCUMENT_BYTES = 8 * 1024 * 1024;

/** UTF-8 stays exactly as it is, byte order mark included, so that checksums and templates see the file itself. */
export function textOf(content: Buffer): string {
  return isUtf8(content) && !content.includes(0) ? content.toString("utf8") : decodeText(content);
}

/** Gives undefined for a file that is absent, blank, binary or too large. */
export function readDocument(files: CrateFiles, path: string): string | undefined {
  const content = files.read(path, MAX_DOCUMENT_BYTES + 1);
  const text = content && content.length <= MAX_DOCUMENT_BYTES ? textOf(content) : "";
  return /\S/.test(text) && !text.includes("\0") ? text : undefined;
}
