import { readdirSync } from "node:fs";

/** The names are sorted. A directory that cannot be read counts as empty. */
export function namesIn(directory: string): string[] {
  try {
    return readdirSync(directory).sort();
  } catch {
    return [];
  }
}
