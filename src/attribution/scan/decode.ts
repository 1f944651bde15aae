import { isUtf8 } from "node:buffer";
import { decodeText } from "../../files/decode.ts";

/** UTF-8 stays exactly as it is, byte order mark included, so that checksums and templates see the file itself. */
export function textOf(content: Buffer): string {
  return isUtf8(content) && !content.includes(0) ? content.toString("utf8") : decodeText(content);
}
