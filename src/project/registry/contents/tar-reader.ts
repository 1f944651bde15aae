export interface TarEntry {
  readonly name: string;
  readonly kind: "file" | "symlink" | "hardlink" | "other";
  readonly linkName: string;
  readonly size: number;
  /** The content starts here in the stream. */
  readonly offset: number;
}

/** Returns a function to be given the entry's content, if that is wanted. */
export type TarVisitor = (entry: TarEntry) => ((content: Buffer) => void) | undefined;

const BLOCK = 512;
const MAX_EXTENSION_BYTES = 1 << 20;
const KINDS: Readonly<Record<string, TarEntry["kind"]>> = {
  0: "file",
  "\0": "file",
  7: "file",
  1: "hardlink",
  2: "symlink",
};

/**
 * Reads a tar stream piece by piece, with GNU and pax long names, and throws if it is malformed. A library that opens
 * a stream for each entry took a quarter of the processor time of a run from an empty cache.
 */
export class TarReader {
  private readonly visit: TarVisitor;
  private position = 0;
  private parts: Buffer[] = [];
  /** `take` gets this stretch of the stream once it has arrived, and is undefined after the archive's end. */
  private wanted = { start: 0, end: BLOCK };
  private take: ((bytes: Buffer) => void) | undefined = this.readHeader;
  /** Extension entries said this about the entry that follows them. */
  private overrides = new Map<string, string>();

  constructor(visit: TarVisitor) {
    this.visit = visit;
  }

  /** Nothing of the chunk is held after this, and the visitor must copy what it keeps. */
  write(chunk: Buffer): void {
    const from = this.position;
    this.position += chunk.length;
    while (this.take && this.wanted.start <= this.position) {
      const part = chunk.subarray(Math.max(this.wanted.start - from, 0), this.wanted.end - from);
      if (this.wanted.end > this.position) {
        this.parts.push(Buffer.from(part));
        return;
      }
      this.take(this.parts.length === 0 ? part : Buffer.concat([...this.parts.splice(0), part]));
    }
  }

  /** The two empty blocks at the end may be missing, but nothing else. */
  end(): void {
    const isBetweenEntries = this.take === this.readHeader && this.wanted.start === this.position;
    if (this.take && !isBetweenEntries) throw new Error("it ends in the middle of a file");
  }

  private expect(start: number, length: number, take: (bytes: Buffer) => void): void {
    this.wanted = { start, end: start + length };
    this.take = take;
  }

  private readHeader(header: Buffer): void {
    if (!hasValidChecksum(header)) {
      if (header.some(Boolean)) throw new Error("a file header is malformed");
      this.take = undefined;
      return;
    }
    const type = String.fromCharCode(header[156] ?? 0);
    const isExtension = "LKxg".includes(type);
    const stated = isExtension ? undefined : this.overrides.get("size");
    const size = stated === undefined ? octal(header, 124, 12) : Number(stated);
    if (!Number.isSafeInteger(size) || size < 0 || (isExtension && size > MAX_EXTENSION_BYTES)) {
      throw new Error("a file header has an impossible size");
    }
    const offset = this.wanted.end;
    const next = (): void => this.expect(offset + Math.ceil(size / BLOCK) * BLOCK, BLOCK, this.readHeader);
    const take = isExtension ? this.extension(type) : this.entry(header, type, size, offset);
    next();
    if (!take) return;
    this.expect(offset, size, (content) => {
      take(content);
      next();
    });
  }

  private entry(header: Buffer, type: string, size: number, offset: number): ReturnType<TarVisitor> {
    const overrides = this.overrides;
    if (overrides.size > 0) this.overrides = new Map();
    const prefix = header[345] && header.toString("latin1", 257, 263) === "ustar\0" ? text(header, 345, 155) : "";
    const name = overrides.get("L") ?? overrides.get("path") ?? (prefix && `${prefix}/`) + text(header, 0, 100);
    const linkName = overrides.get("K") ?? overrides.get("linkpath") ?? text(header, 157, 100);
    const kind = name.endsWith("/") ? "other" : (KINDS[type] ?? "other");
    return this.visit({ name, kind, linkName, size, offset });
  }

  private extension(type: string): ReturnType<TarVisitor> {
    if (type === "g") return undefined;
    return (content: Buffer): void => {
      if (type !== "x") this.overrides.set(type, text(content, 0, content.length));
      else for (const [key, value] of paxRecords(content)) this.overrides.set(key, value);
    };
  }
}

/** Each record is `LENGTH KEY=VALUE\n`. */
function* paxRecords(content: Buffer): Iterable<[string, string]> {
  for (let start = 0; start < content.length; ) {
    const length = Number.parseInt(content.toString("latin1", start, start + 10), 10);
    const [, key, value = ""] = /^\d+ ([^=]+)=(.*)\n$/s.exec(content.toString("utf8", start, start + length)) ?? [];
    if (key === undefined) throw new Error("an extended header is malformed");
    if (key === "path" || key === "linkpath" || key === "size") yield [key, value];
    start += length;
  }
}

function text(bytes: Buffer, start: number, length: number): string {
  let end = start;
  while (end < start + length && bytes[end] !== 0) end++;
  return end === start ? "" : bytes.toString("utf8", start, end);
}

/** Blanks may stand around the digits, and a NUL ends the field. */
function octal(header: Buffer, start: number, length: number): number {
  let value: number | undefined;
  let isOver = false;
  for (let index = start; index < start + length && header[index] !== 0; index++) {
    const byte = header[index] ?? 0;
    if (byte === 0x20 || (byte >= 0x09 && byte <= 0x0d)) isOver = value !== undefined;
    else if (byte >= 0x30 && byte <= 0x37 && !isOver) value = (value ?? 0) * 8 + byte - 0x30;
    else return Number.NaN;
  }
  return value ?? 0;
}

/** The checksum is the sum of the header's bytes, with blanks in place of the checksum itself. */
function hasValidChecksum(header: Buffer): boolean {
  let sum = 0;
  for (let index = 0; index < BLOCK; index++) sum += header[index] ?? 0;
  for (let index = 148; index < 156; index++) sum += 0x20 - (header[index] ?? 0);
  return sum === octal(header, 148, 8);
}
