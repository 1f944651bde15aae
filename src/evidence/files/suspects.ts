import { posix } from "node:path";
import { messageOf } from "../../base/failure.ts";
import { resolveInside } from "../../base/files/paths.ts";
import type { CrateFile, CrateFiles, CrateReader } from "../../project/registry/crate-store.ts";
import { checksumOf, type FileChecksum } from "./checksum.ts";

/** A suspect is a file that a policy may object to. */
export interface Suspect {
  readonly path: string;
  readonly kind: "extension" | "binary" | "script" | "unreadable" | "outside" | "misnamed";
  /** This is the extension, the binary format, the interpreter, the error or the link's target. */
  readonly detail: string;
  /** A file of a local or vendored crate can be swapped while all else stays the same. */
  readonly checksum: FileChecksum;
}

type Suspicion = Omit<Suspect, "checksum">;

interface SuspectSearch {
  readonly extensions: ReadonlySet<string>;
  readonly includeArchives: boolean;
}

/** Finds the suspects among a crate's files. No lint level enters into the result, so it can be kept. */
export function suspectsReader(search: SuspectSearch): CrateReader<Suspect[]> {
  return {
    key: `suspects ${search.includeArchives} ${[...search.extensions].sort().join(",")}`,
    read: (files) => suspectsAmong(files.list(), files, search),
    // A file that could not be read is tried again.
    isLasting: (suspects) => suspects.every(({ checksum }) => "sha256" in checksum),
  };
}

export function suspectsAmong(list: readonly CrateFile[], files: CrateFiles, search: SuspectSearch): Suspect[] {
  return list
    .flatMap((file) => inspect(files, file, search.extensions) ?? [])
    .filter(({ kind, detail }) => search.includeArchives || kind !== "binary" || detail !== "archive")
    .map((suspicion) => ({ ...suspicion, checksum: checksumOf(files, suspicion.path) }));
}

function inspect(files: CrateFiles, file: CrateFile, extensions: ReadonlySet<string>): Suspicion | undefined {
  const { path } = file;
  const extension = /\.([^./]*)$/.exec(path)?.[1];
  if (extension !== undefined && extensions.has(extension)) return { path, kind: "extension", detail: extension };
  try {
    const header = files.read(path, HEADER_LENGTH);
    return header ? byContent(path, header) : unreadable(file, "there is no file to read");
  } catch (error) {
    return unreadable(file, messageOf(error));
  }
}

function byContent(path: string, header: Buffer): Suspicion | undefined {
  const format = binaryKindOf(header);
  if (format) return { path, kind: "binary", detail: format };
  const interpreter = interpreterOf(header, path);
  return interpreter === undefined ? undefined : { path, kind: "script", detail: interpreter };
}

function unreadable({ path, linkTarget }: CrateFile, error: string): Suspicion {
  // Decoding has replaced the bytes that are not UTF-8, so the name no longer leads to the file.
  if (path.includes("\uFFFD")) return { path, kind: "misnamed", detail: error };
  if (linkTarget !== undefined && resolveInside(posix.dirname(path), linkTarget) === undefined)
    return { path, kind: "outside", detail: linkTarget };
  return { path, kind: "unreadable", detail: error };
}

export type BinaryKind = "elf" | "pe" | "mach" | "archive";

/** This many bytes tell what a file is. */
const HEADER_LENGTH = 256;

/** No real program is shorter, and text that short could resemble a magic number by chance. */
const SHORTEST_PROGRAM = 16;

const MAGIC_NUMBERS: readonly (readonly [hex: string, kind: BinaryKind])[] = [
  ["7f454c46", "elf"],
  ["4d5a", "pe"],
  ["feedface", "mach"],
  ["feedfacf", "mach"],
  ["cefaedfe", "mach"],
  ["cffaedfe", "mach"],
  ["cafebabe", "mach"],
  ["213c617263683e0a", "archive"],
];

export function binaryKindOf(header: Buffer): BinaryKind | undefined {
  if (header.length < SHORTEST_PROGRAM) return undefined;
  const start = header.toString("hex", 0, 8);
  return MAGIC_NUMBERS.find(([hex]) => start.startsWith(hex))?.[1];
}

/** Java classes begin like universal binaries, but with a version of at least 45 in place of the count of programs. */
const MOST_ARCHITECTURES = 44;

/** This is stricter than `binaryKindOf`, which agrees with cargo-deny: text that begins with `MZ` is no program. */
export function nativeKindOf(content: Buffer): BinaryKind | undefined {
  const isUniversal = content.length >= SHORTEST_PROGRAM && /^cafebab[ef]$/.test(content.toString("hex", 0, 4));
  if (isUniversal) return content.readUInt32BE(4) <= MOST_ARCHITECTURES ? "mach" : undefined;
  const kind = binaryKindOf(content);
  return kind === "pe" && !content.subarray(0, HEADER_LENGTH).includes(0) ? undefined : kind;
}

/** Returns the program that a `#!` line names, looking through `env`. */
export function interpreterOf(header: Buffer, path: string): string | undefined {
  if (header.length < SHORTEST_PROGRAM || header.toString("latin1", 0, 2) !== "#!") return undefined;
  const lineEnd = header.subarray(0, HEADER_LENGTH).indexOf("\n");
  if (lineEnd < 0) return undefined;
  const line = header.toString("utf8", 2, lineEnd);
  const isRustAttribute = path.endsWith(".rs") && line.startsWith("[");
  if (isRustAttribute) return undefined;
  const [program = "", ...words] = line.trim().split(/\s+/);
  const name = program.endsWith("/env") ? words.find((word) => !word.startsWith("-")) : program.split("/").at(-1);
  return name || undefined;
}
