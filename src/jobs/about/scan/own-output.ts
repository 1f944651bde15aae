import { resolve } from "node:path";
import type { Package } from "../../../project/cargo/package.ts";
import type { CrateFiles } from "../../../project/registry/crate-store.ts";

/** How the built-in formats begin. */
const GENERATED =
  /^<!DOCTYPE html>[\s\S]*<title>Licenses and notices|^(?:# )?Licenses and notices.*\s+.*\sis\sbuilt\sfrom\s\d+\sRust/;
const OPENING_BYTES = 400;

/** What an earlier run wrote into the workspace is full of license texts, and must not become the next run's input. */
export function withoutOwnOutput(files: CrateFiles, { source }: Package, outputPath: string | undefined): CrateFiles {
  if (source.kind !== "path") return files;
  return {
    location: files.location,
    directory: files.directory,
    list: (depth) => files.list(depth),
    read(path, limit): Buffer | undefined {
      const content = resolve(files.location, path) === outputPath ? undefined : files.read(path, limit);
      return content && !GENERATED.test(content.toString("utf8", 0, OPENING_BYTES)) ? content : undefined;
    },
  };
}
