import { parsePatch, reversePatch, type StructuredPatch, type StructuredPatchHunk } from "diff";
import { messageOf } from "../../../base/failure.ts";
import { isSafeRelativePath } from "../../../base/files/paths.ts";
import type { Span } from "../../../base/place.ts";
import { applyHunks } from "./hunks.ts";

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
