import { type Stats, statSync } from "node:fs";

/** Undefined if there is nothing at `path`, or nothing that we may look at. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Changes whenever the file does: unlike the modification time, the change time cannot be set back. */
export function stampOf({ size, mtimeMs, ctimeMs }: Stats): string {
  return `${size}:${Math.floor(mtimeMs)}:${Math.floor((ctimeMs % 1e6) * 1e3)}`;
}
