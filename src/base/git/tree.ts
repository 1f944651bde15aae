import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { posix, sep } from "node:path";
import { readBlob, readCommit, readObject } from "isomorphic-git";
import { Failure } from "../failure.ts";
import { MAX_ARCHIVE_ENTRIES } from "../files/limits.ts";
import { isSafeRelativePath } from "../files/paths.ts";
import type { ObjectDatabase } from "./objects.ts";

export interface TreeEntry {
  /** The path starts at the top of the repository, and uses `/`. */
  readonly path: string;
  readonly kind: "file" | "executable" | "link" | "submodule";
  /** This is the id of the content, or of a submodule's commit. */
  readonly id: string;
}

/** Holds the files of one commit. */
export interface GitTree {
  readonly commit: string;
  /** Holds everything but directories, by path. */
  readonly entries: ReadonlyMap<string, TreeEntry>;
  /** Returns a file's content or a link's target; undefined if the tree has neither at `path`. */
  read(path: string): Promise<Buffer | undefined>;
}

interface Listed {
  readonly mode: string;
  readonly name: string;
  readonly id: string;
}

const ID_BYTES = 20;
const MOST_LINKS = 8;

const KINDS: Readonly<Record<string, TreeEntry["kind"]>> = {
  100755: "executable",
  120000: "link",
  160000: "submodule",
};

export async function openTree(objects: ObjectDatabase, commit: string): Promise<GitTree> {
  const entries = new Map<string, TreeEntry>();
  const top = (await objects.find((place) => readCommit({ fs, ...place, oid: commit }))).commit.tree;
  const directories = [{ prefix: "", oid: top }];
  for (const { prefix, oid } of directories) {
    for (const { name, mode, id } of await listTree(objects, commit, oid)) {
      const path = prefix + name;
      if (!isSafeName(name) || entries.has(path)) throw refusal(commit, `an unsafe path, ${path}`);
      if (/^0?40/.test(mode)) directories.push({ prefix: `${path}/`, oid: id });
      else entries.set(path, { path, kind: KINDS[mode] ?? "file", id });
    }
    if (entries.size + directories.length > MAX_ARCHIVE_ENTRIES) {
      throw refusal(commit, `more than ${MAX_ARCHIVE_ENTRIES} files`);
    }
  }
  const clash = directories.find(({ prefix }) => entries.has(prefix.slice(0, -1)));
  if (clash) throw refusal(commit, `both a file and a directory at ${clash.prefix}`);
  return treeOf(objects, commit, entries);
}

/** Makes a tree of what `git ls-files --stage -z` prints. */
export function stagedTree(objects: ObjectDatabase, listing: string): GitTree {
  const entries = new Map<string, TreeEntry>();
  for (const [, mode = "", id = "", stage, path = ""] of listing.matchAll(/(\d+) (\w+) (\d)\t([^\0]+)\0/g)) {
    if (stage !== "0") throw new Failure(`${path} has a merge conflict`, { remedy: "resolve it, and stage the file" });
    if (!path.split("/").every(isSafeName)) throw new Failure(`git's index holds an unsafe path, ${path}`);
    entries.set(path, { path, kind: KINDS[mode] ?? "file", id });
  }
  return treeOf(objects, "index", entries);
}

/** Reads one file without listing the whole commit. It follows links, as long as they stay within the commit. */
export async function readCommitted(
  objects: ObjectDatabase,
  commit: string,
  path: string,
): Promise<Buffer | undefined> {
  const top = (await objects.find((place) => readCommit({ fs, ...place, oid: commit }))).commit.tree;
  let [ahead, behind, oid, links] = [path.split("/"), ".", top, 0];
  for (let name = ahead.shift(); name !== undefined; name = ahead.shift()) {
    const entry = (await listTree(objects, commit, oid)).find((each) => each.name === name);
    if (!entry || KINDS[entry.mode] === "submodule") return undefined;
    if (KINDS[entry.mode] === "link") {
      const target = String(await blobOf(objects, entry.id));
      if (++links > MOST_LINKS || posix.isAbsolute(target)) return undefined;
      [ahead, behind, oid] = [posix.join(behind, target, ...ahead).split("/"), ".", top];
    } else if (/^0?40/.test(entry.mode)) [behind, oid] = [`${behind}/${name}`, entry.id];
    else return ahead.length === 0 ? blobOf(objects, entry.id) : undefined;
  }
  return undefined;
}

export function treeOf(objects: ObjectDatabase, commit: string, entries: GitTree["entries"]): GitTree {
  return {
    commit,
    entries,
    async read(path: string): Promise<Buffer | undefined> {
      const entry = entries.get(path);
      return !entry || entry.kind === "submodule" ? undefined : blobOf(objects, entry.id);
    },
  };
}

async function blobOf(objects: ObjectDatabase, oid: string): Promise<Buffer> {
  const { blob } = await objects.find((place) => readBlob({ fs, ...place, oid }));
  return Buffer.from(blob.buffer, blob.byteOffset, blob.length);
}

/** isomorphic-git's `readTree` refuses on every system the names that only Windows cannot hold. */
async function listTree(objects: ObjectDatabase, commit: string, oid: string): Promise<Listed[]> {
  const { type, object } = await objects.find((place) => readObject({ fs, ...place, oid, format: "content" }));
  if (type !== "tree" || !(object instanceof Uint8Array)) throw refusal(commit, `a damaged folder, ${oid}`);
  const bytes = Buffer.from(object.buffer, object.byteOffset, object.length);
  const listed: Listed[] = [];
  // Each entry is `MODE NAME`, a zero byte and the id.
  for (let at = 0; at < bytes.length; ) {
    const [blank, zero] = [bytes.indexOf(" ", at), bytes.indexOf(0, at)];
    const end = zero + 1 + ID_BYTES;
    if (blank < 0 || zero < blank || end > bytes.length) throw refusal(commit, `a damaged folder, ${oid}`);
    const name = bytes.subarray(blank + 1, zero);
    listed.push({
      mode: bytes.toString("latin1", at, blank),
      name: name.toString(isUtf8(name) ? "utf8" : "latin1"),
      id: bytes.toString("hex", zero + 1, end),
    });
    at = end;
  }
  return listed;
}

function isSafeName(name: string): boolean {
  // Only Windows reads a drive, a stream or a folder into a name. macOS does not see the joiners and marks.
  const isPlain = !(sep === "/" ? /\// : /[/\\:]/).test(name);
  const seen = name.replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, "");
  return isPlain && isSafeRelativePath(`./${name}`) && !/^(?:\.{0,2}|(?:\.git|git~1)[. ]*(?:[\\:].*)?)$/is.test(seen);
}

function refusal(commit: string, what: string): Failure {
  return new Failure(`the git commit ${commit} holds ${what}`, { remedy: "use another revision of that repository" });
}
