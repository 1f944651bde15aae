import { type Stats, statSync } from "node:fs";

/** The result is undefined if the path is absent or cannot be examined. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The stamp changes whenever the file does: unlike the modification time, the change time cannot be set back. */
export function stampOf({ size, mtimeMs, ctimeMs }: Stats): string {
  return `${size}:${Math.floor(mtimeMs)}:${Math.floor((ctimeMs % 1e6) * 1e3)}`;
}
