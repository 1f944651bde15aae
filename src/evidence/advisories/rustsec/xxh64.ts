const [P1, P2, P3, P4, P5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];

/** Computes XXH64. The libraries that have it need WebAssembly, whose start costs more than a whole check. */
export function xxh64(bytes: Buffer, seed: bigint): bigint {
  let at = bytes.length - (bytes.length % 32);
  let hash = (at > 0 ? hashStripes(bytes.subarray(0, at), seed) : seed + P5) + BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8) hash = rotate(hash ^ round(0n, bytes.readBigUInt64LE(at)), 27n) * P1 + P4;
  for (; at + 4 <= bytes.length; at += 4) hash = rotate(hash ^ (BigInt(bytes.readUInt32LE(at)) * P1), 23n) * P2 + P3;
  for (const byte of bytes.subarray(at)) hash = rotate(hash ^ (BigInt(byte) * P5), 11n) * P1;
  return fold(fold(fold(hash, 33n) * P2, 29n) * P3, 32n);
}

function hashStripes(bytes: Buffer, seed: bigint): bigint {
  let lanes = [seed + P1 + P2, seed + P2, seed, seed - P1];
  for (let at = 0; at < bytes.length; at += 32) {
    lanes = lanes.map((lane, index) => round(lane, bytes.readBigUInt64LE(at + 8 * index)));
  }
  const sum = [1n, 7n, 12n, 18n].reduce((total, bits, index) => total + rotate(lanes[index] ?? 0n, bits), 0n);
  return lanes.reduce((hash, lane) => (hash ^ round(0n, lane)) * P1 + P4, sum);
}

function round(lane: bigint, input: bigint): bigint {
  return rotate(lane + input * P2, 31n) * P1;
}

function rotate(value: bigint, bits: bigint): bigint {
  return wrap(value << bits) | (wrap(value) >> (64n - bits));
}

function fold(value: bigint, bits: bigint): bigint {
  return wrap(value) ^ (wrap(value) >> bits);
}

function wrap(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}
