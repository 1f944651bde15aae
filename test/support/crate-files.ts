import type { CrateFiles } from "../../src/project/registry/crate-store.ts";
import type { Files } from "./scratch.ts";

/** Holds a crate in memory. `manifest` follows the package's name and version. */
export function crateFiles(files: Files, manifest = ""): CrateFiles {
  const all = { "Cargo.toml": `[package]\nname = "sample"\nversion = "1.0.0"\n${manifest}`, ...files };
  const contents = new Map(Object.entries(all).map(([path, content]) => [path, Buffer.from(content)]));
  return {
    location: "sample",
    directory: undefined,
    list: () => [...contents].flatMap(([path, { length }]) => (path.startsWith("../") ? [] : { path, size: length })),
    read: (path, limit) => contents.get(path)?.subarray(0, limit),
  };
}
