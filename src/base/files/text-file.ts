import { Failure } from "../failure.ts";
import type { TextFile } from "../place.ts";
import { decodeText } from "./decode.ts";
import { MAX_TEXT_BYTES } from "./limits.ts";
import { isAbsent, readBytesIfPresent } from "./read-bytes.ts";

export function readTextFileIfPresent(path: string): TextFile | undefined {
  const bytes = readBytesIfPresent(path, MAX_TEXT_BYTES);
  return bytes && decodeTextFile(path, bytes);
}

/** This is faster than `readTextFileIfPresent` where the file is usually absent. */
export function probeTextFile(path: string): TextFile | undefined {
  return isAbsent(path) ? undefined : readTextFileIfPresent(path);
}

export function decodeTextFile(path: string, bytes: Buffer): TextFile {
  return { path, text: decodeText(bytes) };
}

export function readTextFile(path: string): TextFile {
  const file = readTextFileIfPresent(path);
  if (!file) throw new Failure(`${path} does not exist`, { remedy: "check the path" });
  return file;
}
