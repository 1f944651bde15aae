import { accessSync, chmodSync, constants, existsSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { Failure } from "../failure.ts";
import { writeAtomically } from "./atomic-write.ts";
import { systemReasonOf } from "./system-error.ts";

/** Writes a file of the user's atomically, through a symbolic link and keeping its permissions. */
export function saveFile(path: string, content: string | Uint8Array): void {
  try {
    if (existsSync(path)) replace(path, content);
    else writeAtomically(path, content);
  } catch (error) {
    throw new Failure(`cannot write ${path}: ${systemReasonOf(error)}`, {
      remedy: "check the path, its permissions and the free space on its disk",
      cause: error,
    });
  }
}

function replace(path: string, content: string | Uint8Array): void {
  const stats = statSync(path);
  if (!stats.isFile()) {
    // A device or a pipe, such as /dev/stdout, must not be renamed over.
    writeFileSync(path, content);
    return;
  }
  const target = realpathSync(path);
  accessSync(target, constants.W_OK);
  writeAtomically(target, content, { mode: stats.mode });
  chmodSync(target, stats.mode);
}
