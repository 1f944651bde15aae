const GIT_INDEX_KIND = 2;
const SPARSE_INDEX_KIND = 3;

/** Cargo names its folders for an index with a hash. The first is used since Cargo 1.85, the second before. */
export function indexHashes(address: string): string[] {
  const kind = address.startsWith("sparse+") ? SPARSE_INDEX_KIND : GIT_INDEX_KIND;
  const text = Buffer.concat([Buffer.from(address), Buffer.of(0xff)]);
  return [
    stableHash(Buffer.concat([Buffer.of(kind), text])),
    legacyHash(Buffer.concat([Buffer.of(kind, 0, 0, 0, 0, 0, 0, 0), text])),
  ].map((hash) => Buffer.from(hash.toString(16).padStart(16, "0"), "hex").reverse().toString("hex"));
}

type State = [bigint, bigint, bigint, bigint];

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits));

/** Cargo before 1.85 names its folders by SipHash-2-4 with a zero key. */
function legacyHash(bytes: Buffer): bigint {
  const state = absorb(bytes, 2, 0n);
  state[2] ^= 0xffn;
  return squeeze(state, 4);
}

/** Cargo since 1.85 uses the 128-bit SipHash-1-3 with a zero key, folded to 64 bits. */
function stableHash(bytes: Buffer): bigint {
  const state = absorb(bytes, 1, 0xeen);
  state[2] ^= 0xeen;
  const first = squeeze(state, 3);
  state[1] ^= 0xddn;
  return wrap(first * 3n + squeeze(state, 3));
}

function absorb(bytes: Buffer, rounds: number, variant: bigint): State {
  const state: State = [0x736f6d6570736575n, 0x646f72616e646f6dn ^ variant, 0x6c7967656e657261n, 0x7465646279746573n];
  const padded = Buffer.concat([bytes, Buffer.alloc(7 - (bytes.length % 8)), Buffer.of(bytes.length)]);
  for (let offset = 0; offset < padded.length; offset += 8) {
    const word = padded.readBigUInt64LE(offset);
    state[3] ^= word;
    stir(state, rounds);
    state[0] ^= word;
  }
  return state;
}

function squeeze(state: State, rounds: number): bigint {
  stir(state, rounds);
  return state[0] ^ state[1] ^ state[2] ^ state[3];
}

function stir(v: State, rounds: number): void {
  for (let round = 0; round < rounds; round++) {
    v[0] = wrap(v[0] + v[1]);
    v[1] = rotate(v[1], 13n) ^ v[0];
    v[2] = wrap(v[2] + v[3]);
    v[3] = rotate(v[3], 16n) ^ v[2];
    v[0] = wrap(rotate(v[0], 32n) + v[3]);
    v[3] = rotate(v[3], 21n) ^ v[0];
    v[2] = wrap(v[2] + v[1]);
    v[1] = rotate(v[1], 17n) ^ v[2];
    v[2] = rotate(v[2], 32n);
  }
}
