import type { CrateReader } from "../../project/registry/crate-store.ts";
import type { CodeReading, CrateCode } from "./code-facts.ts";
import { readLibrary, surveyCrate } from "./survey.ts";

export const CRATE_CODE: CrateReader<CrateCode> = { key: "crate code", read: surveyCrate };

/** A library runs at build time too, where a build script or a procedural macro depends on it. */
export const LIBRARY_CODE: CrateReader<CodeReading> = { key: "library code", read: readLibrary };

export function runsAtBuildTime({ buildScripts, isProcMacro }: CrateCode): boolean {
  return isProcMacro || buildScripts.length > 0;
}
