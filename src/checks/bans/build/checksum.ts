import type { FileChecksum } from "../../../evidence/files/checksum.ts";
import type { Placed } from "../../../policy/config/shape.ts";
import type { Diagnostic, Severity } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutUse, type Fact, stated } from "../../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import { bansCodes } from "../codes.ts";

export function hasChecksum(checksum: FileChecksum, expected: Placed<string>): boolean {
  return "sha256" in checksum && checksum.sha256 === expected.value;
}

/** The note is the same on every machine, and for a crate that was never unpacked. */
export function pathNote(path: string): string {
  return `path = '$crate/${path}'`;
}

export function checksumNotes(checksum: FileChecksum): string[] {
  return [
    pathNote(checksum.path),
    "sha256" in checksum ? `checksum = '${checksum.sha256}'` : `error = '${checksum.error}'`,
  ];
}

/** A file of a path crate can change while all else stays the same. */
export function checksumFacts(checksum: FileChecksum): Fact[] {
  return [stated([checksum.path, "sha256" in checksum ? checksum.sha256 : ""], `${checksum.path} has changed`)];
}

export function compareChecksum(
  crate: Crate,
  checksum: FileChecksum,
  expected: Placed<string>,
  severity: Severity,
): Diagnostic {
  const file = `${checksum.path} of ${nameAndVersion(crate)}`;
  const identity = aboutUse(crate, { details: [checksum.path], facts: checksumFacts(checksum) });
  const about = { identity, subjects: [{ crate }], labels: [{ place: expected.place, message: "expected checksum" }] };
  if (hasChecksum(checksum, expected)) {
    const message = `${file} has the expected checksum`;
    return bansCodes.raise("checksum-match", { ...about, message, notes: [pathNote(checksum.path)] });
  }
  const finding = {
    ...about,
    message: `${file} does not have the expected checksum`,
    couldNotCheck: "error" in checksum,
    notes: checksumNotes(checksum),
    remedy: "review the file again, then write its new checksum",
  };
  return bansCodes.raise("checksum-mismatch", finding, severity);
}
