import { lstatSync } from "node:fs";

/** The size and path of each file, a line for each: a cheap way to notice later that some were lost or cut. */
export function takeInventory(directory: string, paths: readonly string[]): string {
  return paths
    .filter((path) => !path.includes("\n"))
    .map((path) => `${lstatSync(`${directory}/${path}`).size} ${path}\n`)
    .join("");
}

export function matchesInventory(directory: string, inventory: string): boolean {
  const paths = inventory.split("\n").flatMap((line) => line.slice(line.indexOf(" ") + 1) || []);
  try {
    return inventory !== "" && takeInventory(directory, paths) === inventory;
  } catch {
    return false;
  }
}
