import type { Unread } from "../rust/file-finder.ts";

/** This stands for terms that were found but not recognised, so that a policy can name them. */
export const UNKNOWN_LICENSE = "LicenseRef-unknown";

export interface BundledText {
  /** The text is that of these licenses. */
  readonly ids: readonly string[];
  readonly path: string;
  readonly text: string;
}

/** A file says this of its own terms, or of those of the files around it. */
export interface LicenseStatement {
  /** This is an SPDX expression. */
  readonly license: string;
  readonly kind: "license-file" | "tag" | "header" | "font";
  readonly path: string;
  readonly copyrights: readonly string[];
  /** The list is empty if the license is only named. */
  readonly texts: readonly BundledText[];
}

/** A work is a set of files that are built in under terms which the crate's `license` field does not cover. */
export interface BundledWork extends LicenseStatement {
  /** This is the first of the files. */
  readonly file: string;
  readonly fileCount: number;
  /** All of the files are Rust. */
  readonly isRustAlone: boolean;
  /** This clause tells why the first file is taken to ship, as in "src/lib.rs:3 embeds it". */
  readonly reason: string;
  /** A clarification pins the file at `path` by this. */
  readonly hash: number;
}

export interface Bundle {
  readonly works: readonly BundledWork[];
  /** These files may ship, and their terms could not be read. */
  readonly unread: readonly Pick<Unread, "path" | "reason">[];
}
