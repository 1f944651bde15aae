import { dirname } from "node:path";

/** Lists an absolute directory and each one above it, nearest first. */
export function ancestors(directory: string): string[] {
  const chain = [directory];
  for (let parent = dirname(directory); parent !== chain.at(-1); parent = dirname(parent)) chain.push(parent);
  return chain;
}
