import { keyLabel } from "../../../policy/diagnostics/crate-labels.ts";
import type { Label } from "../../../policy/diagnostics/diagnostic.ts";
import type { Dependency, Package } from "../../../project/cargo/package.ts";
import { parseRequirement, satisfies } from "../../../project/cargo/requirement.ts";
import { CRATES_IO, CRATES_IO_INDEX, gitSource, isSameSource, type Source } from "../../../project/cargo/source.ts";
import { parseVersion } from "../../../project/cargo/version.ts";
import type { Workspace } from "../../../project/cargo/workspace.ts";

/** An entry of `[workspace.dependencies]`. */
export interface SharedEntry {
  readonly written: Dependency;
  /** The same, or the entry of the manifest's `[patch.crates-io]` that has its key. */
  readonly effective: Dependency;
}

export function sharedEntries(workspace: Workspace): SharedEntry[] {
  const patches = new Map(
    workspace.overrides.patches
      .filter(({ patchedUrl, place }) => patchedUrl === CRATES_IO_INDEX && place.file.path === workspace.file.path)
      .map(({ dependency }) => [dependency.key, dependency]),
  );
  return workspace.sharedDependencies().map((written) => ({
    written,
    effective: (written.source === CRATES_IO && patches.get(written.key)) || written,
  }));
}

export function describes({ effective }: SharedEntry, candidate: Package): boolean {
  const { name, requirement, source = CRATES_IO } = effective;
  if (name !== candidate.name || !isSourceOf(candidate, source)) return false;
  if (source.kind !== "registry" || requirement === undefined) return true;
  return satisfies(parseVersion(candidate.version), parseRequirement(requirement));
}

function isSourceOf(candidate: Package, source: Source): boolean {
  if (isSameSource(candidate.source, source)) return true;
  // Old lockfiles spell the default branch out.
  const isDefaultBranch = source.kind === "git" && source.reference.kind === "default";
  return isDefaultBranch && isSameSource(candidate.source, gitSource(source.url, { kind: "branch", name: "master" }));
}

export function sharedEntryLabels({ written, effective }: SharedEntry, message: string): Label[] {
  const at = ({ origin }: Dependency, text: string): Label[] => (origin ? [keyLabel(origin.place, text)] : []);
  return effective === written ? at(written, message) : [...at(effective, "patched here"), ...at(written, message)];
}
