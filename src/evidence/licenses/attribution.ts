import type { Crate } from "../../project/graph/crate.ts";
import type { PackageRecord } from "../metadata/package.ts";
import type { Expression, Licensee } from "./spdx/expression.ts";
import type { Document } from "./texts/results.ts";

export interface LicenseText {
  readonly text: string;
  /** If `text` is a source file that consists mostly of a license, this is the license alone. */
  readonly excerpt?: string | undefined;
  /** `standard` is the SPDX list's text, for a crate that has none of its own. */
  readonly origin: "crate" | "clarification" | "repository" | "standard";
  /** The path is relative to the crate or its repository. A standard text has none. */
  readonly path?: string | undefined;
  /** The text is not for the crate's own code, but for this file that it builds in, and perhaps others. */
  readonly bundled?: { readonly file: string; readonly fileCount: number };
}

export interface UsedLicense {
  readonly licensee: Licensee;
  /** The list is empty only for a license outside the SPDX list whose text was not found. */
  readonly texts: readonly LicenseText[];
}

export interface AttributedCrate {
  readonly crate: Crate;
  /** Its paths are relative to the crate. */
  readonly record: PackageRecord;
  /** A clarification or the manifest states this expression. */
  readonly stated: Expression | undefined;
  /** The list is empty if no license is known. */
  readonly uses: readonly UsedLicense[];
  /** These are NOTICE files, and the license files of a crate whose license is not known. */
  readonly notices: readonly Document[];
}
