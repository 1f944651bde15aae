import { lstatSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { digest } from "./digest.ts";

/** A line for each file, `SIZE TIME DIGEST PATH`, by which to notice later that some were lost or changed. */
export function takeInventory(directory: string, paths: readonly string[]): string {
  const lines = paths.map((path) => {
    const stats = lstatSync(`${directory}/${path}`);
    return `${stats.size} ${stats.mtimeMs} ${digestOf(`${directory}/${path}`, stats)} ${JSON.stringify(path)}`;
  });
  return lines.join("\n");
}

/** Reads only the files whose time has changed, as all do when a cache is copied. */
export function matchesInventory(directory: string, inventory: string): boolean {
  try {
    return inventory.split("\n").every((line) => {
      const [size, time, content] = line.split(" ", 3);
      const path = `${directory}/${JSON.parse(line.slice(line.indexOf('"')))}`;
      const stats = lstatSync(path);
      return stats.size === Number(size) && (stats.mtimeMs === Number(time) || digestOf(path, stats) === content);
    });
  } catch {
    return false;
  }
}

function digestOf(path: string, stats: Stats): string {
  return digest(stats.isSymbolicLink() ? readlinkSync(path, "buffer") : readFileSync(path));
}
