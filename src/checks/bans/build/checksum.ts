import { messageOf } from "../../../base/failure.ts";
import type { Placed } from "../../../policy/config/shape.ts";
import { nameAndVersion } from "../../../policy/diagnostics/crate-labels.ts";
import type { Diagnostic, Severity } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutUse, type Fact, stated } from "../../../policy/diagnostics/identity.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { CrateFiles } from "../../../project/registry/crate-store.ts";
import { bansCodes } from "../codes.ts";

export type FileDigest = { readonly path: string } & ({ readonly sha256: string } | { readonly error: string });

export async function digestFile(files: CrateFiles, path: string): Promise<FileDigest> {
  const { createHash } = await import("node:crypto");
  try {
    const content = files.read(path);
    if (!content) return { path, error: "there is no such file" };
    return { path, sha256: createHash("sha256").update(content).digest("hex") };
  } catch (error) {
    return { path, error: messageOf(error) };
  }
}

export function hasChecksum(digest: FileDigest, expected: Placed<string>): boolean {
  return "sha256" in digest && digest.sha256 === expected.value;
}

/** The same on every machine, and for a crate that was never unpacked. */
export function pathNote(path: string): string {
  return `path = '$crate/${path}'`;
}

export function digestNotes(digest: FileDigest): string[] {
  return [pathNote(digest.path), "sha256" in digest ? `checksum = '${digest.sha256}'` : `error = '${digest.error}'`];
}

/** A file of a path crate can change while all else stays the same. */
export function digestFacts(digest: FileDigest): Fact[] {
  return [stated([digest.path, "sha256" in digest ? digest.sha256 : ""], `${digest.path} has changed`)];
}

export function compareChecksum(
  crate: Crate,
  digest: FileDigest,
  expected: Placed<string>,
  severity: Severity,
): Diagnostic {
  const file = `${digest.path} of ${nameAndVersion(crate)}`;
  const identity = aboutUse(crate, { details: [digest.path], facts: digestFacts(digest) });
  const about = { identity, subjects: [{ crate }], labels: [{ place: expected.place, message: "expected checksum" }] };
  if (hasChecksum(digest, expected)) {
    const message = `${file} has the expected checksum`;
    return bansCodes.raise("checksum-match", { ...about, message, notes: [pathNote(digest.path)] });
  }
  const finding = {
    ...about,
    message: `${file} does not have the expected checksum`,
    couldNotCheck: "error" in digest,
    notes: digestNotes(digest),
    remedy: "review the file again, then write its new checksum",
  };
  return bansCodes.raise("checksum-mismatch", finding, severity);
}
