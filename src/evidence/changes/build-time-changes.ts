import type { CrateFiles } from "../../project/registry/crate-store.ts";
import { type Change, changesBetween, type Snapshot } from "../audits/review/changes.ts";
import { FileFinder } from "../rust/walk.ts";
import { readBuildTimeCode } from "./crate-code.ts";
import { targetsOf } from "./targets.ts";

/** How the code that runs at build time differs between two versions. One that is absent has none. */
export function buildTimeChanges(before: CrateFiles | undefined, after: CrateFiles | undefined): Change[] {
  return changesBetween(buildTimeFiles(before), buildTimeFiles(after));
}

function buildTimeFiles(files: CrateFiles | undefined): Snapshot {
  if (!files) return new Map();
  const finder = new FileFinder(files);
  const paths = readBuildTimeCode(finder, targetsOf(finder)).files;
  return new Map(paths.map((path) => [path, files.read(path) ?? Buffer.alloc(0)]));
}
