import type { Label } from "../../policy/diagnostics/diagnostic.ts";
import { lockLabels, someKeyLabels } from "../../policy/diagnostics/labels.ts";
import type { Dependency } from "../../project/cargo/package.ts";
import { isSameSource } from "../../project/cargo/source.ts";
import type { Workspace } from "../../project/cargo/workspace.ts";
import type { Crate } from "../../project/graph/crate.ts";

/** Points at a crate's source in the lockfile, and at the local declarations and overrides that choose it. */
export function sourceLabels(crate: Crate, { overrides }: Workspace, message: string): Label[] {
  const declarations: Dependency[] = [
    ...overrides.patches.flatMap(({ dependency, overriddenBy }) => (overriddenBy ? [] : dependency)),
    ...overrides.replacements.map(({ dependency }) => dependency),
    ...crate.dependents.flatMap(({ from, declaration }) => (from.source.kind === "path" ? declaration : [])),
  ];
  const places = declarations
    .filter(({ name, source }) => name === crate.name && source && isSameSource(source, crate.source))
    .flatMap(({ origin }) => origin?.inheritedFrom ?? origin?.place ?? []);
  return [...lockLabels(crate, "source", message), ...someKeyLabels(places, "chosen here")];
}
