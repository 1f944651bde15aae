import { parsePatch, reversePatch, type StructuredPatch, type StructuredPatchHunk } from "diff";
import { messageOf } from "../../../base/failure.ts";
import { isSafeRelativePath } from "../../../base/files/paths.ts";
import type { Span } from "../../../base/place.ts";

export interface Rejection {
  readonly reason: string;
  /** This is the header of the hunk at fault, in the diff's text. */
  readonly span?: Span | undefined;
}

interface FileRejection {
  readonly reason: string;
  readonly hunk?: StructuredPatchHunk | undefined;
}

/** `git format-patch` ends with these dashes and its version, which would pass for a removed line. */
const MAIL_SIGNATURE = /^-- (?=\r?\n\d)/gm;

/** Holds a crate's files with unified diffs applied in memory, as `patch -p1 --fuzz=0` would apply them. */
export class PatchedTree {
  private readonly original: (path: string) => string | undefined;
  /** Undefined marks a deleted file. */
  private readonly changed = new Map<string, string | undefined>();

  constructor(original: (path: string) => string | undefined) {
    this.original = original;
  }

  /** Gives undefined if the whole diff applied. */
  apply(text: string): Rejection | undefined {
    let changes: StructuredPatch[];
    try {
      changes = parsePatch(text.replace(MAIL_SIGNATURE, "")).filter(
        (change) => change.hunks.length > 0 || change.isGit,
      );
    } catch (error) {
      const line = /at line (\d+)/.exec(messageOf(error))?.[1];
      return { reason: `it is not a valid unified diff${line ? ` (line ${line})` : ""}` };
    }
    if (changes.length === 0) return { reason: "it holds no unified diff" };
    for (const change of changes) {
      const { reason, hunk } = this.applyToFile(change) ?? {};
      if (reason === undefined) continue;
      const index = hunk ? changes.flatMap(({ hunks }) => hunks).indexOf(hunk) : -1;
      const header = [...text.matchAll(/^@@ -.*?@@/gm)][index];
      return { reason, span: header && { start: header.index, end: header.index + header[0].length } };
    }
    return undefined;
  }

  private read(path: string): string | undefined {
    return this.changed.has(path) ? this.changed.get(path) : this.original(path);
  }

  private applyToFile(change: StructuredPatch): FileRejection | undefined {
    const [hunk] = change.hunks;
    const oldPath = change.isCreate ? undefined : this.pathOf(change.oldFileName);
    const newPath = change.isDelete ? undefined : this.pathOf(change.newFileName);
    const paths = [oldPath, newPath].filter((path) => path !== undefined);
    if (paths[0] === undefined) return { reason: "a hunk names no file", hunk };
    const outside = paths.find((path) => !isSafeRelativePath(path));
    if (outside !== undefined) return { reason: `${outside} lies outside the crate`, hunk };
    if (change.isBinary) return { reason: `it changes ${paths[0]} as a binary file, which cannot be checked` };
    // A plain diff often compares a backup, such as `lib.rs.orig`, with the file that is meant.
    const path = paths.find((each) => this.read(each) !== undefined) ?? paths[0];
    const after = patchedText(path, this.read(path), change, oldPath === undefined);
    if (typeof after !== "string") return after;
    if (newPath === undefined && after !== "") return { reason: `it deletes ${path}, which has other lines too`, hunk };
    if (newPath === undefined || change.isRename) this.changed.set(path, undefined);
    if (newPath !== undefined) this.changed.set(change.isRename || change.isCopy ? newPath : path, after);
    return undefined;
  }

  /** Drops the first folder, as in `a/src/lib.rs`, unless the diff was plainly made without one. */
  private pathOf(name: string | undefined): string | undefined {
    if (name === undefined || name === "/dev/null") return undefined;
    const isBare = !/^[ab]\//.test(name) && isSafeRelativePath(name) && this.read(name) !== undefined;
    return isBare ? name.replace(/^\.\//, "") : name.slice(name.indexOf("/") + 1);
  }
}

function patchedText(
  path: string,
  text: string | undefined,
  change: StructuredPatch,
  creates: boolean,
): string | FileRejection {
  const [hunk] = change.hunks;
  if (creates && text) return { reason: `it creates ${path}, which exists`, hunk };
  // `diff -N` shows a new file as a change to an empty one.
  const startsEmpty = creates || (hunk?.oldLines === 0 && hunk.oldStart <= 1);
  if (text === undefined && !startsEmpty) return { reason: `${path} does not exist`, hunk };
  const outcome = applyHunks(text ?? "", change.hunks);
  if (typeof outcome === "string") return outcome;
  const isApplied = typeof applyHunks(text ?? "", reversePatch(change).hunks) === "string";
  return { reason: isApplied ? `${path} already has the change` : `a hunk does not match ${path}`, hunk: outcome };
}

/**
 * Returns the patched text, or the first hunk that does not fit. A hunk may have moved, but all its context must
 * be there. The `diff` package is more lenient than `patch` about the two ends of a file, so it only does the parsing.
 */
export function applyHunks(text: string, hunks: readonly StructuredPatchHunk[]): string | StructuredPatchHunk {
  const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  let patched = "";
  let [done, drift] = [0, 0];
  for (const hunk of hunks) {
    const body = bodyOf(hunk);
    const old = sideOf(body, "+");
    const expected = hunk.oldStart - 1 + drift;
    const [start] = startsFor(body, hunk.oldStart, lines.length - old.length)
      .filter((at) => at >= done && old.every((line, index) => lines[at + index] === line))
      .sort((a, b) => Math.abs(a - expected) - Math.abs(b - expected) || b - a);
    if (start === undefined) return hunk;
    // The context after a change is left for the next hunk, which may overlap it.
    const trailing = body.length - 1 - body.findLastIndex(isChange);
    patched += [...lines.slice(done, start), ...sideOf(body.slice(0, body.length - trailing), "-")].join("");
    [done, drift] = [start + old.length - trailing, start - (hunk.oldStart - 1)];
  }
  return patched + lines.slice(done).join("");
}

/** Returns each line with its sign, and with its line end unless the diff says that it has none. */
function bodyOf({ lines }: StructuredPatchHunk): string[] {
  return lines.flatMap((line, index) =>
    line.startsWith("\\") ? [] : `${line || " "}${lines[index + 1]?.startsWith("\\") ? "" : "\n"}`,
  );
}

function sideOf(body: readonly string[], otherSign: "+" | "-"): string[] {
  return body.filter((line) => !line.startsWith(otherSign)).map((line) => line.slice(1));
}

function isChange(line: string): boolean {
  return !line.startsWith(" ");
}

/** Context that is cut short on one side means that the file began or ended there, which is context too. */
function startsFor(body: readonly string[], oldStart: number, lastStart: number): number[] {
  const [leading, trailing] = [body.findIndex(isChange), body.length - 1 - body.findLastIndex(isChange)];
  if (leading < trailing && oldStart <= 1) return [0];
  return trailing < leading ? [lastStart] : Array.from({ length: lastStart + 1 }, (_, index) => index);
}
