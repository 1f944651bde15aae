export interface ScanOptions {
  /** A text counts as a license's from this score on, which lies between 0 and 1. */
  readonly threshold: number;
  /** This many levels of a crate are searched; 1 is its top directory alone. */
  readonly maxDepth: number | undefined;
  /** This is the absolute path of the file that is being written or checked. */
  readonly outputPath?: string | undefined;
}

export interface Document {
  /** The path is relative to the package's directory, with `/`. */
  readonly path: string;
  readonly text: string;
}

/** The file's whole content is the text of one license. */
export interface LicenseFile extends Document {
  readonly id: string;
  /** If the file is source code that consists mostly of a license, this is the license alone. */
  readonly excerpt?: string;
}

export interface CrateTexts {
  readonly licenseFiles: readonly LicenseFile[];
  readonly notices: readonly Document[];
}

/** A part is one license inside a file, with the title and the copyright lines above it. */
export interface Part {
  readonly id: string;
  readonly text: string;
}

/** A candidate may hold a license which the first scan did not find. */
export interface Candidate extends Document {
  /** The whole file is the text of this license. */
  readonly id?: string | undefined;
  /** The file is a header that refers to this license. */
  readonly headerOf?: string | undefined;
  /** The file reaches the threshold against each of these licenses. */
  readonly alike: readonly string[];
  readonly parts: readonly Part[];
}

/** Gives one name to the ids that share a text, such as `GPL-2.0-only` and `GPL-2.0-or-later`. */
export function textFamily(id: string): string {
  return id.replace(/(?:(?:-no)?-invariants)?(?:-only|-or-later)?$|(?:-no)?-RFN$|-no-copyleft-exception$/, "");
}
