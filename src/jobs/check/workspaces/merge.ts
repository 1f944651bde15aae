import { realPathOf } from "../../../base/files/paths.ts";
import { groupBy } from "../../../base/group-by.ts";
import type { Place } from "../../../base/place.ts";
import { spanOf } from "../../../base/toml/locate.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../../project/graph/crate.ts";

export interface WorkspaceFindings {
  readonly name: string;
  readonly diagnostics: readonly Diagnostic[];
  /** These are the real paths of its policy and of all that the policy takes in. */
  readonly policyFiles: ReadonlySet<string>;
}

/** Gives each finding once, as the first workspace that has it tells it, with the names of all that do. */
export function mergeFindings(workspaces: readonly WorkspaceFindings[]): Diagnostic[] {
  const merged = new Map<string, Diagnostic>();
  for (const { name, diagnostics, policyFiles } of workspaces) {
    const seen = new Map<string, number>();
    for (const diagnostic of diagnostics) {
      const likeness = likenessOf(diagnostic, policyFiles);
      // Two findings of one workspace stay two, however alike they are.
      const occurrence = (seen.get(likeness) ?? 0) + 1;
      seen.set(likeness, occurrence);
      const key = `${likeness}${occurrence}`;
      const first = merged.get(key) ?? diagnostic;
      merged.set(key, { ...first, workspaces: [...(first.workspaces ?? []), name] });
    }
  }
  return [...groupBy(merged.values(), ({ check }) => check).values()].flat();
}

/** The paths to a crate and its place in a lockfile differ between workspaces, and are no part of what is wrong. */
function likenessOf(diagnostic: Diagnostic, policyFiles: ReadonlySet<string>): string {
  const { check, code, severity, isOld, message, advisory, identity, subjects = [], labels = [] } = diagnostic;
  const crates = subjects.map(({ crate, feature }) => [idOf(crate), feature]);
  const places = labels
    .map(({ place }) => place)
    .filter(({ file }) => crates.length === 0 || isPolicy(file.path, policyFiles))
    .map(placeKey);
  return JSON.stringify([check, code, severity, !isOld, message, advisory?.id, identity?.details, crates, places]);
}

/** Most labels lie in lockfiles and manifests, which need no look at the disk. */
function isPolicy(path: string, policyFiles: ReadonlySet<string>): boolean {
  return !/Cargo\.(?:lock|toml)$/.test(path) && policyFiles.has(realPathOf(path));
}

function placeKey(place: Place): unknown {
  return [realPathOf(place.file.path), spanOf(place).start];
}

function idOf({ name, version, source, checksum }: Crate): unknown {
  return [name, version, source.id, source.kind === "git" ? source.commit : checksum];
}
