import { messageOf } from "../../base/failure.ts";
import { libraries } from "../../base/lazy.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";

export type FileChecksum = { readonly path: string } & ({ readonly sha256: string } | { readonly error: string });

export async function checksumOf(files: CrateFiles, path: string): Promise<FileChecksum> {
  try {
    const content = files.read(path);
    if (!content) return { path, error: "there is no such file" };
    // This module is slow to load, and a warm run seldom needs it.
    const { createHash } = await libraries.crypto();
    return { path, sha256: createHash("sha256").update(content).digest("hex") };
  } catch (error) {
    return { path, error: messageOf(error) };
  }
}
