import { displayUrl } from "../../../base/net/address.ts";
import type { KeyPlace } from "../../../base/place.ts";
import { aboutSpec, formatSpec, matchesSpec, type PackageSpec } from "../../../policy/config/package-spec.ts";
import { type Diagnostic, removable, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { stated } from "../../../policy/diagnostics/identity.ts";
import { keyLabel } from "../../../policy/diagnostics/labels.ts";
import { packagesBelow } from "../../../project/cargo/package-search.ts";
import { CRATES_IO, pathSource, type Source } from "../../../project/cargo/source.ts";
import { tryParseVersion } from "../../../project/cargo/version.ts";
import type { Workspace } from "../../../project/cargo/workspace.ts";
import type { Project } from "../../../project/graph/project.ts";
import { nameFrom } from "../../../project/repository/layout.ts";
import { sourcesCodes } from "../codes.ts";
import type { SourcesConfig } from "../config.ts";
import { aboutOverride, type ResolvedPatch, subjectsFor } from "./resolved-patch.ts";

interface Override {
  readonly kind: "[patch]" | "[replace]" | "`paths`";
  readonly name: string;
  readonly version: string | undefined;
  /** The code comes from here instead. */
  readonly source: Source | undefined;
  readonly place: KeyPlace;
}

export function checkAllowedOverrides(
  { workspace, graph }: Project,
  patches: readonly ResolvedPatch[],
  { allowOverride, unknownOverride = allowOverride ? "deny" : "allow" }: SourcesConfig,
): Diagnostic[] {
  if (unknownOverride === "allow") return [];
  const unmatched = new Set(allowOverride);
  const found = overridesOf(workspace, patches).map((override) => {
    const { kind, name, source = CRATES_IO, place } = override;
    const fact = `a ${kind} entry takes '${name}' from ${describe(source, workspace)}`;
    const subjects = subjectsFor(graph, override);
    const origin = source.kind === "path" ? nameFrom(workspace.directory, source.directory) : source.id;
    const identity = aboutOverride(place, subjects, stated([name, origin], fact));
    const entry = allowOverride?.find(({ spec }) => admits(spec, override));
    if (entry) {
      unmatched.delete(entry);
      const labels = [keyLabel(place, ""), { place: entry.spec.place, message: "allowed here" }];
      return sourcesCodes.raise("allowed-override", { message: `${fact}, as allowed`, identity, subjects, labels });
    }
    const finding = {
      message: `${fact}, which is not allowed`,
      identity,
      subjects,
      labels: [keyLabel(place, "not allowed")],
      remedy: `remove the override, or add "${name}" to sources.allow-override`,
    };
    return sourcesCodes.raise("override-not-allowed", finding, severityOf(unknownOverride));
  });
  const stale = [...unmatched].map(({ spec, place }) =>
    sourcesCodes.raise("unmatched-override", {
      message: `'${formatSpec(spec)}' may be overridden, but is not`,
      identity: aboutSpec(spec),
      labels: [{ place: spec.place, message: "allows nothing" }],
      ...removable(place),
    }),
  );
  return [...found, ...stale];
}

function overridesOf({ overrides, reader }: Workspace, patches: readonly ResolvedPatch[]): Override[] {
  // An overridden patch has no effect, and what overrides it is judged in its place.
  const patched = patches
    .filter(({ overriddenBy }) => !overriddenBy)
    .map(({ dependency: { name, source }, offered, place }): Override => {
      return { kind: "[patch]", name, version: offered?.version, source, place };
    });
  const replaced = overrides.replacements.map(({ replaced: { name, version }, dependency, place }): Override => {
    return { kind: "[replace]", name, version, source: dependency.source, place };
  });
  const redirected = overrides.paths.flatMap(({ directory: top, place }) =>
    packagesBelow(top, reader).map(({ name, version, directory }): Override => {
      return { kind: "`paths`", name, version, source: pathSource(directory), place };
    }),
  );
  return [...patched, ...replaced, ...redirected];
}

function admits(spec: PackageSpec, { name, version }: Override): boolean {
  if (version !== undefined && tryParseVersion(version)) return matchesSpec(spec, { name, version });
  return spec.name === name && !spec.requirement?.length;
}

function describe(source: Source, workspace: Workspace): string {
  return source.kind === "path"
    ? `the path '${nameFrom(workspace.directory, source.directory)}'`
    : displayUrl(source.url);
}
