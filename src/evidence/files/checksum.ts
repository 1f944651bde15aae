import { messageOf } from "../../base/failure.ts";
import { sha256Of } from "../../base/sha256.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";

export type FileChecksum = { readonly path: string } & ({ readonly sha256: string } | { readonly error: string });

export function checksumOf(files: CrateFiles, path: string): FileChecksum {
  try {
    const content = files.read(path);
    if (!content) return { path, error: "there is no such file" };
    return { path, sha256: sha256Of(content) };
  } catch (error) {
    return { path, error: messageOf(error) };
  }
}
