import { lstatSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { digest } from "./digest.ts";

/** Seals a folder: a line `SIZE TIME DIGEST PATH` for each file shows later whether it was lost or changed. */
export function digestFiles(directory: string, paths: readonly string[]): string {
  const lines = paths.map((path) => {
    const stats = lstatSync(`${directory}/${path}`);
    return `${stats.size} ${stats.mtimeMs} ${digestOf(`${directory}/${path}`, stats)} ${JSON.stringify(path)}`;
  });
  return lines.join("\n");
}

/** Reads only the files whose time has changed, as all do when a cache is copied. */
export function matchesDigests(directory: string, digests: string): boolean {
  try {
    return digests.split("\n").every((line) => {
      const [size, time, content] = line.split(" ", 3);
      const path = `${directory}/${JSON.parse(line.slice(line.indexOf('"')))}`;
      const stats = lstatSync(path);
      return stats.size === Number(size) && (stats.mtimeMs === Number(time) || digestOf(path, stats) === content);
    });
  } catch {
    return false;
  }
}

/** Adds up the sizes of the sealed files. */
export function sizeIn(digests: string): number {
  return digests.split("\n").reduce((sum, line) => sum + (Number.parseInt(line, 10) || 0), 0);
}

function digestOf(path: string, stats: Stats): string {
  return digest(stats.isSymbolicLink() ? readlinkSync(path, "buffer") : readFileSync(path));
}
