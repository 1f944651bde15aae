import { copyFileSync, mkdirSync, statSync, symlinkSync } from "node:fs";
import { basename, join, parse, relative } from "node:path";
import { unlessThrown } from "../../base/failure.ts";
import { ancestors } from "../../base/files/paths.ts";
import { namesIn } from "../../base/files/read.ts";
import { withTemporaryDirectory } from "../../base/files/temporary-file.ts";

/**
 * Runs `work` on an empty temporary copy of a directory. All that lies above and beside the real one lies above
 * and beside the copy too, as links, so `../` paths and the upward searches for config files find the same things.
 */
export function withLinkedCopy<T>(directory: string, work: (linkedCopy: string) => Promise<T>): Promise<T> {
  return withTemporaryDirectory(async (top) => {
    const copyOf = (path: string): string => join(top, relative(parse(directory).root, path));
    mkdirSync(copyOf(directory), { recursive: true });
    const chain = ancestors(directory);
    for (const [index, parent] of chain.slice(1).entries()) {
      linkEntries(parent, copyOf(parent), [basename(chain[index] ?? ""), basename(top)]);
    }
    return work(copyOf(directory));
  });
}

export function linkEntries(from: string, to: string, except: readonly string[]): void {
  for (const name of namesIn(from)) {
    if (!except.includes(name)) link(join(from, name), join(to, name));
  }
}

/** Windows lets everyone link directories, but not files. What cannot be read there cannot be read here either. */
export function link(target: string, path: string): void {
  unlessThrown(() => {
    const stats = statSync(target);
    try {
      symlinkSync(target, path, stats.isDirectory() ? "junction" : "file");
    } catch {
      if (stats.isFile() && /\.(?:toml|lock)$|^config$/.test(basename(path))) copyFileSync(target, path);
    }
  });
}
