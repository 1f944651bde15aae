import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { lazy } from "../lazy.ts";
import type { Commit } from "./objects.ts";

/** Works like `headCommit`, but loads the slow git library only if the commit is in a pack. */
export async function quickHeadCommit(directory: string): Promise<Pick<Commit, "id" | "committedAt"> | undefined> {
  return looseHead(join(directory, ".git")) ?? (await lazy.localRepository()).headCommit(directory);
}

function looseHead(gitdir: string): Pick<Commit, "id" | "committedAt"> | undefined {
  try {
    const read = (name: string): string => readFileSync(join(gitdir, name), "utf8").trim();
    const head = read("HEAD");
    const id = head.startsWith("ref: ") ? read(head.slice("ref: ".length)) : head;
    const commit = inflateSync(readFileSync(join(gitdir, "objects", id.slice(0, 2), id.slice(2)))).toString();
    const seconds = /^committer .* (\d+) [+-]\d+$/m.exec(commit)?.[1];
    return seconds === undefined ? undefined : { id, committedAt: new Date(Number(seconds) * 1000) };
  } catch {
    return undefined;
  }
}
