import type { TomlTable } from "../../../base/toml/parse.ts";
import { tryParseJsonObject } from "../../../base/toml/value-types.ts";
import type { Release } from "../crate-store.ts";
import { type IndexRecord, recordIn, releaseIn } from "./record.ts";

// An entry holds a line of JSON for each version. An index separates them with line feeds, and Cargo's cache with
// NUL bytes around a bare version number; neither can occur within JSON, so one reader serves both.
const LINE_FEED = 0x0a;
const NUL = 0;

/** Parses only the lines in which the version occurs, the last first. `bytes` may begin in the middle of a line. */
export function searchRecord(bytes: Buffer, version: string): IndexRecord | undefined {
  const needle = `"${version}"`;
  for (let rest = bytes, hit = rest.lastIndexOf(needle); hit >= 0; hit = rest.lastIndexOf(needle)) {
    const start = lineStart(rest, hit);
    const line = parseLine(firstLine(rest.subarray(start)).toString());
    const record = line?.vers === version ? recordIn(line) : undefined;
    if (record) return record;
    rest = rest.subarray(0, start);
  }
  return undefined;
}

/** Works like `searchRecord`, but also finds a version written with escapes, as some servers write a `+`. */
export function findRecord(bytes: Buffer, version: string): IndexRecord | undefined {
  const found = searchRecord(bytes, version);
  if (found || !bytes.includes("\\u")) return found;
  const line = linesOf(bytes).findLast(({ vers }) => vers === version);
  return line && recordIn(line);
}

export function releasesIn(bytes: Buffer): Release[] {
  const releases = linesOf(bytes).flatMap((line) => releaseIn(line) ?? []);
  return [...new Map(releases.map((release) => [release.version, release])).values()];
}

/** Turns an entry of Cargo's cache back into what the index sent. */
export function linesIn(cached: Buffer): Buffer {
  const lines = cached
    .toString()
    .split("\0")
    .filter((part) => part.startsWith("{"));
  return Buffer.from(lines.map((line) => `${line}\n`).join(""));
}

/** Tells whether a copy, ours or Cargo's, has exactly the lines that an index has sent. */
export function hasSameLines(copy: Buffer, sent: Buffer): boolean {
  if (copy.equals(sent)) return true;
  let place = 0;
  for (let start = copy.indexOf("\0{") + 1; start > 0; ) {
    const end = copy.indexOf(NUL, start);
    const next = place + end - start;
    if (end < 0 || next > sent.length || (sent[next] ?? LINE_FEED) !== LINE_FEED) return false;
    if (copy.compare(sent, place, next, start, end) !== 0) return false;
    place = next + 1;
    // The number of the next version comes before its line.
    start = copy.indexOf(NUL, end + 1) + 1;
  }
  return place > 0 && place >= sent.length;
}

/** Tells an entry from, say, a proxy's login page or an answer that broke off. Cargo skips lines that it cannot read. */
export function isEntry(bytes: Buffer): boolean {
  let end = bytes.length;
  while (end > 0 && (bytes[end - 1] ?? 0) <= 0x20) end--;
  if (end === 0) return true;
  const last = parseLine(bytes.toString("utf8", lineStart(bytes, end - 1), end));
  if (typeof last?.vers === "string") return true;
  const isWhole = last !== undefined || end < bytes.length;
  return isWhole && linesOf(bytes).some(({ vers }) => typeof vers === "string");
}

function lineStart(bytes: Buffer, within: number): number {
  const afterNul = bytes.lastIndexOf(NUL, within) + 1;
  return afterNul + bytes.subarray(afterNul, within).lastIndexOf(LINE_FEED) + 1;
}

function firstLine(bytes: Buffer): Buffer {
  const upTo = (part: Buffer, byte: number): Buffer => {
    const end = part.indexOf(byte);
    return end < 0 ? part : part.subarray(0, end);
  };
  return upTo(upTo(bytes, NUL), LINE_FEED);
}

function linesOf(bytes: Buffer): TomlTable[] {
  const lines = bytes.toString().replaceAll("\0", "\n").split("\n");
  return lines.map(parseLine).filter((line) => line !== undefined);
}

function parseLine(line: string): TomlTable | undefined {
  // Trimming also drops a byte order mark.
  const text = line.trim();
  return text.startsWith("{") ? tryParseJsonObject(text) : undefined;
}
