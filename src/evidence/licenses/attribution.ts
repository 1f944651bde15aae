import type { Crate } from "../../project/graph/crate.ts";
import type { PackageRecord } from "../metadata/package.ts";
import type { Expression, Licensee } from "./spdx/expression.ts";
import type { Document } from "./texts/results.ts";

export interface LicenseText {
  readonly text: string;
  /** The license alone, if `text` is a source file that consists mostly of it. */
  readonly excerpt?: string | undefined;
  /** `standard` is the SPDX list's text, for a crate that has none of its own. */
  readonly origin: "crate" | "clarification" | "repository" | "standard";
  /** Relative to the crate, or to its repository; absent for a standard text. */
  readonly path?: string | undefined;
}

/** One of the licenses under which a crate is used. */
export interface UsedLicense {
  readonly licensee: Licensee;
  /** Empty only for a license outside the SPDX list whose text was not found. */
  readonly texts: readonly LicenseText[];
}

export interface AttributedCrate {
  readonly crate: Crate;
  /** Its paths are relative to the crate. */
  readonly record: PackageRecord;
  /** The expression that a clarification or the manifest states. */
  readonly stated: Expression | undefined;
  /** Empty if no license is known. */
  readonly uses: readonly UsedLicense[];
  /** NOTICE files, and the license files of a crate whose license is not known. */
  readonly notices: readonly Document[];
}
