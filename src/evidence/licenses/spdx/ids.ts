import { DEPRECATED_EXCEPTIONS, DEPRECATED_LICENSES, EXCEPTIONS, LICENSES } from "./lists.precomputed.ts";

/** These are on the SPDX list, but newer than the last release of `spdx-exceptions`. */
const RECENT_EXCEPTIONS = [
  "Asterisk-linking-protocols-exception",
  "CGAL-linking-exception",
  "Classpath-exception-2.0-short",
  "Digia-Qt-LGPL-exception-1.1",
  "GPL-3.0-389-ds-base-exception",
  "Google-Patent-WebM",
  "Independent-modules-exception",
  "PCRE2-exception",
  "RRDtool-FLOSS-exception-2.0",
  "Simple-Library-Usage-exception",
  "Spelling-Provider-LGPL-exception",
  "erlang-otp-linking-exception",
  "harbour-exception",
  "kvirc-openssl-exception",
  "mxml-exception",
  "polyparse-exception",
  "romic-exception",
  "rsync-linking-exception",
  "sqlitestudio-OpenSSL-exception",
];

/** These are not on the SPDX list, but crates.io and cargo-deny take them for license ids. */
const UNLISTED_LICENSES = /^(?:NOASSERTION|GFDL-1\.[123](?:-no)?-invariants)$/;

export type IdKind = "license" | "exception";

export function listedIds(kind: IdKind): string[] {
  return kind === "license"
    ? LICENSES.concat(DEPRECATED_LICENSES)
    : EXCEPTIONS.concat(RECENT_EXCEPTIONS, DEPRECATED_EXCEPTIONS);
}

let kinds: Map<string, IdKind> | undefined;
let spellings: Map<string, string> | undefined;

export function kindOfId(id: string): IdKind | undefined {
  if (!kinds) {
    kinds = new Map();
    for (const license of listedIds("license")) kinds.set(license, "license");
    for (const exception of listedIds("exception")) kinds.set(exception, "exception");
  }
  return kinds.get(id) ?? (UNLISTED_LICENSES.test(id) ? "license" : undefined);
}

export function isListedLicense(id: string): boolean {
  return kindOfId(id) === "license" && !UNLISTED_LICENSES.test(id);
}

/** Tells whether spdx-expression-parse and spdx-satisfies can read an id. */
export function isKnownToLibraries(id: string): boolean {
  if (isReference(id)) return /^LicenseRef-[A-Za-z0-9.-]+$/.test(id);
  return isListedLicense(id) || EXCEPTIONS.includes(id);
}

/** Returns the listed spelling of an id in any letter case, and any other word as it is. */
export function respell(word: string): string {
  if (kindOfId(word)) return word;
  spellings ??= new Map([...listedIds("license"), ...listedIds("exception")].map((id) => [id.toLowerCase(), id]));
  return spellings.get(word.toLowerCase()) ?? word;
}

export function isDeprecated(id: string): boolean {
  return DEPRECATED_LICENSES.includes(id);
}

/** GNU licenses spell "or any later version" in the id itself, not with a `+`. */
export function isGnu(id: string): boolean {
  return /^(?:[AL]?GPL|GFDL)-\d/.test(id);
}

export function withoutGnuSuffix(id: string): string {
  return isGnu(id) ? id.replace(/-(?:only|or-later)$/, "") : id;
}

/** Tells whether the id points at a license outside the SPDX list, as `LicenseRef-Proprietary` does. */
export function isReference(id: string): boolean {
  return id.startsWith("LicenseRef-") || id.startsWith("DocumentRef-");
}
