import { readFileSync } from "node:fs";
import { Failure, messageOf, systemCodeOf } from "../failure.ts";
import type { TextFile } from "../toml/place.ts";

export function readTextFileIfPresent(path: string): TextFile | undefined {
  try {
    return { path, text: readFileSync(path, "utf8").replace(/^\uFEFF/, "") };
  } catch (error) {
    const code = systemCodeOf(error);
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw new Failure(`cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
}

export function readTextFile(path: string): TextFile {
  const file = readTextFileIfPresent(path);
  if (!file) throw new Failure(`${path} does not exist`, { remedy: "check the path" });
  return file;
}
