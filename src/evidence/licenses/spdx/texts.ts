import { unpack } from "./packing.ts";
import { PACKED_TEXTS, TEXT_SIZES } from "./texts.precomputed.ts";

let texts: Buffer | undefined;

/** Returns the SPDX list's text of a license. This module is large: import it when it is needed. */
export function standardText(id: string): string | undefined {
  let start = 0;
  for (const [listed, size] of TEXT_SIZES) {
    if (listed === id) {
      texts ??= unpack(PACKED_TEXTS);
      return texts.toString("utf8", start, start + size);
    }
    start += size;
  }
  return undefined;
}
