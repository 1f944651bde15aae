import fs from "node:fs";
import { readBlob, readTree } from "isomorphic-git";
import { Failure } from "../failure.ts";
import { MAX_ARCHIVE_ENTRIES } from "../files/limits.ts";
import { isSafeRelativePath } from "../files/safe-path.ts";
import type { ObjectDatabase } from "./objects.ts";

export interface TreeEntry {
  /** From the top of the repository, with `/`. */
  readonly path: string;
  readonly kind: "file" | "executable" | "link" | "submodule";
  /** The id of the content, or of a submodule's commit. */
  readonly id: string;
}

/** The files of one commit. */
export interface GitTree {
  readonly commit: string;
  /** Everything but directories, by path. */
  readonly entries: ReadonlyMap<string, TreeEntry>;
  /** A file's content or a link's target; undefined if the tree has neither at `path`. */
  read(path: string): Promise<Buffer | undefined>;
}

const KINDS: Readonly<Record<string, TreeEntry["kind"]>> = {
  100755: "executable",
  120000: "link",
  160000: "submodule",
};

export async function openTree(objects: ObjectDatabase, commit: string): Promise<GitTree> {
  const entries = new Map<string, TreeEntry>();
  const directories = [{ prefix: "", oid: commit }];
  for (const { prefix, oid } of directories) {
    const { tree } = await objects.find((place) => readTree({ fs, ...place, oid }));
    for (const { path: name, mode, type, oid: id } of tree) {
      const path = prefix + name;
      if (!isSafeName(name) || entries.has(path)) throw refusal(commit, `an unsafe path, ${path}`);
      if (type === "tree") directories.push({ prefix: `${path}/`, oid: id });
      else entries.set(path, { path, kind: KINDS[mode] ?? "file", id });
    }
    if (entries.size + directories.length > MAX_ARCHIVE_ENTRIES) {
      throw refusal(commit, `more than ${MAX_ARCHIVE_ENTRIES} files`);
    }
  }
  const clash = directories.find(({ prefix }) => entries.has(prefix.slice(0, -1)));
  if (clash) throw refusal(commit, `both a file and a directory at ${clash.prefix}`);
  return {
    commit,
    entries,
    async read(path: string): Promise<Buffer | undefined> {
      const entry = entries.get(path);
      if (!entry || entry.kind === "submodule") return undefined;
      const { blob } = await objects.find((place) => readBlob({ fs, ...place, oid: entry.id }));
      return Buffer.from(blob.buffer, blob.byteOffset, blob.length);
    },
  };
}

function isSafeName(name: string): boolean {
  return isSafeRelativePath(name) && !name.includes("/") && !/^(?:\.|\.git[. ]*|git~1)$/i.test(name);
}

function refusal(commit: string, what: string): Failure {
  return new Failure(`the git commit ${commit} holds ${what}`, { remedy: "use another revision of that repository" });
}
