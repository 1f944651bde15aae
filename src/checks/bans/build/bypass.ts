import { checksumOf } from "../../../evidence/files/checksum.ts";
import { loadGlobCompiler } from "../../../policy/config/glob.ts";
import type { Placed } from "../../../policy/config/shape.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutUse } from "../../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import { didYouMean } from "../../../policy/diagnostics/nearest.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { CrateFile, CrateFiles } from "../../../project/registry/crate-store.ts";
import { bansCodes } from "../codes.ts";
import { compareChecksum, pathNote } from "./checksum.ts";
import type { AllowedFile, Bypass } from "./config.ts";

interface Outcome {
  readonly diagnostics: Diagnostic[];
  /** The bypass says nothing of these files. */
  readonly remaining: CrateFile[];
}

export async function applyBypass(crate: Crate, files: CrateFiles, bypass: Bypass): Promise<Outcome> {
  const compile = await loadGlobCompiler();
  const globs = bypass.allowGlobs.map((glob) => ({ ...glob, matches: compile(glob.value) }));
  const unusedGlobs = new Set(globs);
  const unusedPaths = new Set(bypass.allow);
  const diagnostics: Diagnostic[] = [];
  const remaining: CrateFile[] = [];
  for (const file of files.list()) {
    const allowed = bypass.allow.find(({ path }) => path.value === file.path);
    if (allowed) unusedPaths.delete(allowed);
    if (allowed && !allowed.checksum) {
      diagnostics.push(bypassedByPath(crate, allowed));
      continue;
    }
    const matching = globs.filter(({ matches }) => matches(file.path));
    for (const glob of matching) unusedGlobs.delete(glob);
    if (matching.length > 0) diagnostics.push(bypassedByGlob(crate, file.path, matching));
    else if (!allowed?.checksum) remaining.push(file);
    else diagnostics.push(compareChecksum(crate, checksumOf(files, file.path), allowed.checksum, "error"));
  }
  for (const allowed of unusedPaths) diagnostics.push(unmatchedPath(crate, allowed, remaining));
  for (const glob of unusedGlobs) diagnostics.push(unmatchedGlob(crate, glob));
  return { diagnostics, remaining };
}

function bypassedByPath(crate: Crate, { path }: AllowedFile): Diagnostic {
  return bansCodes.raise("path-bypassed", {
    message: `${path.value} of ${nameAndVersion(crate)} is allowed`,
    identity: aboutUse(crate, { details: [path.value] }),
    subjects: [{ crate }],
    labels: [{ place: path.place, message: "allowed here" }],
  });
}

function bypassedByGlob(crate: Crate, path: string, globs: readonly Placed<string>[]): Diagnostic {
  return bansCodes.raise("path-bypassed-by-glob", {
    message: `${path} of ${nameAndVersion(crate)} is allowed by a glob`,
    identity: aboutUse(crate, { details: [path] }),
    subjects: [{ crate }],
    labels: globs.map(({ place }) => ({ place, message: "allowed here" })),
    notes: [pathNote(path)],
  });
}

// Neither of these two carries an edit: another version of the crate may need the same entry.

function unmatchedPath(crate: Crate, { path, place }: AllowedFile, others: readonly CrateFile[]): Diagnostic {
  const paths = others.map((file) => file.path);
  return bansCodes.raise("unmatched-path-bypass", {
    message: `${nameAndVersion(crate)} has no file '${path.value}'`,
    identity: aboutCrate(crate, { details: [path.value] }),
    subjects: [{ crate }],
    labels: [{ place: path.place, message: "allows nothing" }],
    remedy: didYouMean(path.value, paths) ?? "remove it, or limit the bypass to the versions that have the file",
    unusedEntry: place,
  });
}

function unmatchedGlob(crate: Crate, { value, place }: Placed<string>): Diagnostic {
  return bansCodes.raise("unmatched-glob", {
    message: `no file of ${nameAndVersion(crate)} is allowed by '${value}'`,
    identity: aboutCrate(crate, { details: [value] }),
    subjects: [{ crate }],
    labels: [{ place, message: "allows nothing" }],
    remedy: "remove it, or limit the bypass to the versions that have such files",
    unusedEntry: place,
  });
}
