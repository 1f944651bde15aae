import type { Dependency } from "../../cargo/package.ts";
import { isSameSource } from "../../cargo/source.ts";
import type { Workspace } from "../../cargo/workspace.ts";
import { lockLabels, someKeyLabels } from "../../diagnostics/crate-labels.ts";
import type { Label } from "../../diagnostics/diagnostic.ts";
import type { Crate } from "../../graph/crate.ts";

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
