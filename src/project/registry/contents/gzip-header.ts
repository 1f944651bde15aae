const FIXED_BYTES = 10;
const MAGIC_AND_METHOD = 0x1f8b08;
const [HAS_CHECKSUM, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];

/**
 * Where the compressed data of a gzip file begins. Cargo unpacks only a file's first member, while Node's gunzip goes
 * on to the next, in which an archive could show us other files than Cargo builds.
 */
export function afterGzipHeader(file: Buffer): Buffer {
  if (file.length < FIXED_BYTES + 2 || file.readUIntBE(0, 3) !== MAGIC_AND_METHOD) {
    throw new Error("it is not a gzip file");
  }
  const flags = file.readUInt8(3);
  let start = FIXED_BYTES;
  if (flags & HAS_EXTRA) start += 2 + file.readUInt16LE(start);
  for (const text of [HAS_NAME, HAS_COMMENT]) {
    if (flags & text) start = file.indexOf(0, start) + 1 || file.length;
  }
  return file.subarray(flags & HAS_CHECKSUM ? start + 2 : start);
}
