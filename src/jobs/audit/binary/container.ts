export const SECTION_NAME = ".dep-v0";

/** An executable format. Its functions throw a `RangeError` when an offset leads outside the file. */
export interface Container {
  readonly name: string;
  recognises(bytes: Buffer): boolean;
  /** The content of the section that cargo-auditable writes: one per program in the file. */
  auditSections(bytes: Buffer): Buffer[];
  /** By a system's name in Rust's `target_os`. */
  runsOn(os: string): boolean;
}

export const APPLE_SYSTEMS: readonly string[] = ["macos", "ios", "tvos", "watchos", "visionos"];

/** Unlike `subarray`, which would cut the range short in silence. */
export function slice(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new RangeError("past the end of the file");
  return bytes.subarray(start, start + length);
}

/** Whether the field at `offset` holds just this name, ended by a zero. */
export function hasName(bytes: Buffer, offset: number, name: string): boolean {
  return bytes.toString("latin1", offset, offset + name.length + 1) === `${name}\0`;
}

export function integerAt(bytes: Buffer, offset: number, size: number, isBigEndian: boolean): number {
  if (size === 8) return Number(isBigEndian ? bytes.readBigUInt64BE(offset) : bytes.readBigUInt64LE(offset));
  return isBigEndian ? bytes.readUIntBE(offset, size) : bytes.readUIntLE(offset, size);
}

/** The offsets of `count` records of one size. */
export function records(bytes: Buffer, start: number, size: number, count: number): number[] {
  slice(bytes, start, Math.max(size, 1) * count);
  return Array.from({ length: count }, (_, index) => start + index * size);
}
