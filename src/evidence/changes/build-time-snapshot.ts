import type { CrateReader } from "../../project/registry/crate-store.ts";
import type { Snapshot } from "../audits/review/changes.ts";
import { readBuildTime } from "./survey.ts";

/** Reads the code that runs at build time. `changesBetween` turns that of two versions into a diff. */
export const BUILD_TIME_SNAPSHOT: CrateReader<Snapshot> = {
  read: (files) => new Map(readBuildTime(files).buildTime.files.map((path) => [path, files.read(path) ?? Buffer.of()])),
};
