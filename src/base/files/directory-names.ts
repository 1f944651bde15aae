import { readdirSync } from "node:fs";

/** The names in a directory, sorted; none if it cannot be read. For places that may or may not hold a copy. */
export function namesIn(directory: string): string[] {
  try {
    return readdirSync(directory).sort();
  } catch {
    return [];
  }
}
