import { Failure } from "../../../base/failure.ts";
import { compareText } from "../../../base/ordering.ts";
import type { CrateFile, CrateFiles, CrateReader } from "../../../project/registry/crate-store.ts";
import { countUnchanged, isBinary, linesOf, sharedLines } from "./lines.ts";

/** A snapshot holds the content of a package's files, by path. */
export type Snapshot = ReadonlyMap<string, Buffer>;

/** Takes every file whole, so its result is not kept. A link that leads nowhere stands for its target's name. */
export const snapshotReader: CrateReader<Snapshot> = {
  read: (files) => new Map(files.list().map((file) => [file.path, contentOf(files, file)])),
};

/** Cargo writes these, not the crate's authors. */
export const WRITTEN_BY_CARGO: readonly string[] = [
  "Cargo.lock",
  ".cargo_vcs_info.json",
  ".cargo-ok",
  ".cargo-checksum.json",
];

/** A link that leads to no file holds its target. */
export function contentOf(files: CrateFiles, { path, linkTarget }: CrateFile): Buffer {
  const content = files.read(path) ?? (linkTarget === undefined ? undefined : Buffer.from(linkTarget));
  if (!content) throw new Failure(`cannot read ${path} in ${files.location}`, { remedy: "run again" });
  return content;
}

export interface FileState {
  readonly path: string;
  readonly content: Buffer;
}

/** A change is a file that was added, removed, edited or moved. */
export interface Change {
  readonly before: FileState | undefined;
  readonly after: FileState | undefined;
}

export interface Diffstat {
  readonly insertions: number;
  readonly deletions: number;
  readonly filesChanged: number;
}

/** Looking for files that were both moved and edited compares each removed file with each added one. */
const MAX_PAIRS = 40_000;
const MIN_SIMILARITY = 0.5;

export function changesBetween(before: Snapshot, after: Snapshot): Change[] {
  const onlyIn = (one: Snapshot, other: Snapshot): FileState[] =>
    [...one].filter(([path]) => !other.has(path)).map(([path, content]) => ({ path, content }));
  const changes = withMoves(onlyIn(before, after), onlyIn(after, before));
  for (const [path, content] of after) {
    const old = before.get(path);
    if (old && !isSameText(old, content)) changes.push({ before: { path, content: old }, after: { path, content } });
  }
  return changes.sort((a, b) => compareText((a.after ?? a.before)?.path ?? "", (b.after ?? b.before)?.path ?? ""));
}

export function isBinaryChange({ before, after }: Change): boolean {
  return [before, after].some((file) => file && isBinary(file.content));
}

export function diffstatOf(changes: readonly Change[]): Diffstat {
  let [insertions, deletions] = [0, 0];
  for (const { before, after } of changes.filter((change) => !isBinaryChange(change))) {
    const [old, current] = [before ? linesOf(before.content) : [], after ? linesOf(after.content) : []];
    const unchanged = before && after ? countUnchanged(old, current) : 0;
    insertions += current.length - unchanged;
    deletions += old.length - unchanged;
  }
  return { insertions, deletions, filesChanged: changes.length };
}

export function sizeOf({ insertions, deletions }: Diffstat): number {
  return insertions + deletions;
}

function isSameText(a: Buffer, b: Buffer): boolean {
  return a.equals(b) || (!isBinary(a) && !isBinary(b) && linesOf(a).join("\n") === linesOf(b).join("\n"));
}

/** Pairs removed with added files, the most alike first. */
function withMoves(removed: readonly FileState[], added: readonly FileState[]): Change[] {
  const allowsEdits = removed.length * added.length <= MAX_PAIRS;
  const pairs = removed
    .flatMap((before) =>
      added.flatMap((after) => {
        const score = before.content.equals(after.content) ? 1 : allowsEdits ? similarity(before, after) : 0;
        return score >= MIN_SIMILARITY ? [{ before, after, score }] : [];
      }),
    )
    .sort((a, b) => b.score - a.score);
  const moved = new Set<FileState>();
  const moves = pairs.filter(
    ({ before, after }) => !moved.has(before) && !moved.has(after) && moved.add(before).add(after),
  );
  return [
    ...moves,
    ...removed.filter((file) => !moved.has(file)).map((before) => ({ before, after: undefined })),
    ...added.filter((file) => !moved.has(file)).map((after) => ({ before: undefined, after })),
  ];
}

/** Similarity is the share of the larger file's bytes that lie in lines which the other has too. */
function similarity({ content: a }: FileState, { content: b }: FileState): number {
  const larger = Math.max(a.length, b.length);
  if (Math.min(a.length, b.length) < larger * MIN_SIMILARITY || isBinary(a) || isBinary(b)) return 0;
  return sharedLines(linesOf(a), linesOf(b)).reduce((bytes, line) => bytes + line.length + 1, 0) / (larger + 1);
}
