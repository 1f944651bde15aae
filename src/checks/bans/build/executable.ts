export type BinaryKind = "elf" | "pe" | "mach" | "archive";

/** How much of a file is needed to tell what it is. */
export const HEADER_LENGTH = 256;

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

/** The program that a `#!` line names, looking through `env`. */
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
