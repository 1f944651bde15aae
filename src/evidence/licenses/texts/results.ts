export interface ScanOptions {
  /** The least score, from 0 to 1, at which a text counts as a license's. */
  readonly threshold: number;
  /** How many levels of a crate are searched; 1 is its top directory alone. */
  readonly maxDepth: number | undefined;
  /** The absolute path of the file that is being written or checked. */
  readonly outputPath?: string | undefined;
}

export interface Document {
  /** Relative to the package's directory, with `/`. */
  readonly path: string;
  readonly text: string;
}

/** A file whose whole content is the text of one license. */
export interface LicenseFile extends Document {
  readonly id: string;
  /** The license alone, if the file is source code that consists mostly of it. */
  readonly excerpt?: string;
}

export interface CrateTexts {
  readonly licenseFiles: readonly LicenseFile[];
  readonly notices: readonly Document[];
}

/** One license inside a file, with the title and the copyright lines above it. */
export interface Part {
  readonly id: string;
  readonly text: string;
}

/** A file that may hold a license which the first scan did not find. */
export interface Candidate extends Document {
  /** The whole file is the text of this license. */
  readonly id?: string | undefined;
  /** The license that the file refers to, if it is a header and not the text. */
  readonly headerOf?: string | undefined;
  /** Every license against which the file reaches the threshold. */
  readonly alike: readonly string[];
  readonly parts: readonly Part[];
}

/** Gives one name to the ids that share a text, such as `GPL-2.0-only` and `GPL-2.0-or-later`. */
export function textFamily(id: string): string {
  return id.replace(/(?:(?:-no)?-invariants)?(?:-only|-or-later)?$|(?:-no)?-RFN$|-no-copyleft-exception$/, "");
}
