import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";

/** License texts repeat each other at long range, so a wide window shrinks them tenfold. */
const PARAMETERS = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 23 };

export function pack(bytes: Uint8Array): string {
  return brotliCompressSync(bytes, { params: PARAMETERS }).toString("base64");
}

export function unpack(packed: string): Buffer {
  return brotliDecompressSync(Buffer.from(packed, "base64"), { chunkSize: 1 << 20 });
}
