import type { CrateReader } from "../../project/registry/crate-store.ts";
import type { CodeReading, CrateCode } from "./code-facts.ts";

type Survey = typeof import("./survey.ts");

export const CRATE_CODE: CrateReader<CrateCode, Survey> = {
  key: "crate code",
  prepare: () => import("./survey.ts"),
  read: (files, _, { surveyCrate }) => surveyCrate(files),
};

/** A library runs at build time too, where a build script or a procedural macro depends on it. */
export const LIBRARY_CODE: CrateReader<CodeReading, Survey> = {
  key: "library code",
  prepare: () => import("./survey.ts"),
  read: (files, _, { readLibrary }) => readLibrary(files),
};

export function runsAtBuildTime({ buildScripts, isProcMacro }: CrateCode): boolean {
  return isProcMacro || buildScripts.length > 0;
}
