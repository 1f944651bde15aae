import { isUtf8 } from "node:buffer";
import { posix } from "node:path";
import { decodeText } from "../../base/files/decode.ts";
import type { CrateFile, CrateFiles } from "../../project/registry/crate-store.ts";

const CODE =
  /\.(?:rs|c|cc|cpp|h|hpp|s|asm|js|ts|py|go|java|pl|rb|sh|toml|json|ya?ml|xml|hbs|snap|stderr|png|svg|pdf)$/i;
const LICENSE = /(?:^|[^a-z])(?:(?:un)?licen[cs]es?|copying|copyright)(?![a-z])/i;
const LICENSE_FOLDER = /(?:^|\/)licen[cs]es\/[^/]+$/i;
const NOTICE = /^(?:(?:third[-_]?party[-_]?)?notices?|copyright)(?![a-z])/i;

/** The peers differ in which names they take for a license file. */
const NAMES = {
  /** cargo-deny's rule decides a verdict, so it is followed to the letter. */
  verdict: (path: string): boolean => /^(?:LICENSE|COPYING)/.test(path),
  /** Attribution needs every text and notice. */
  texts: (path: string): boolean => isLicenseName(path) || isNoticeName(path),
  /** Some crates have their license in the README alone. */
  passages: (path: string): boolean => NAMES.texts(path) || isReadmeName(path),
};

/** Returns the paths that may hold a license: first those that a manifest or policy names, then the listed ones. */
export function findLicenseFiles(
  listed: readonly Pick<CrateFile, "path">[],
  purpose: keyof typeof NAMES,
  named: readonly string[] = [],
): string[] {
  return [...new Set([...named, ...listed.map(({ path }) => path).filter(NAMES[purpose])])];
}

/** Spells a path from a manifest or policy as a listing does. */
export function asListed(path: string): string {
  return posix.normalize(path.replaceAll("\\", "/"));
}

/** Tells whether the path has the name of a license file, such as `COPYING`, `MIT-LICENSE.txt` or `LICENSES/Zlib.txt`. */
export function isLicenseName(path: string): boolean {
  return (LICENSE.test(posix.basename(path)) || LICENSE_FOLDER.test(path)) && !isCode(path);
}

export function isNoticeName(path: string): boolean {
  return NOTICE.test(posix.basename(path)) && !isCode(path);
}

export function isCode(path: string): boolean {
  return CODE.test(path);
}

export function isReadmeName(path: string): boolean {
  return /^readme(?:\.\w+)?$/i.test(posix.basename(path));
}

/** A `LICENSES` folder counts as part of the one that holds it. */
export function folderOf(path: string): string {
  return path.replace(/(?:^|\/)(?:licen[cs]es\/)?[^/]*$/i, "");
}

/** The longest license has 50 kB; a file of notices for a browser engine has a few megabytes. */
export const MAX_DOCUMENT_BYTES = 8 * 1024 * 1024;

/** UTF-8 stays exactly as it is, byte order mark included, so that checksums and templates see the file itself. */
export function textOf(content: Buffer): string {
  return isUtf8(content) && !content.includes(0) ? content.toString("utf8") : decodeText(content);
}

/** Gives undefined for a file that is absent, blank, binary or too large. */
export function readDocument(files: CrateFiles, path: string): string | undefined {
  const content = files.read(path, MAX_DOCUMENT_BYTES + 1);
  const text = content && content.length <= MAX_DOCUMENT_BYTES ? textOf(content) : "";
  return /\S/.test(text) && !text.includes("\0") ? text : undefined;
}
