import { isTable } from "../../../base/toml/parse.ts";
import { keyLabel, nameAndVersion } from "../../../policy/diagnostics/crate-labels.ts";
import { type Diagnostic, type Label, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, type Fact, stated } from "../../../policy/diagnostics/identity.ts";
import type { DependencyKind } from "../../../project/cargo/package.ts";
import type { Crate, CrateGraph, Edge } from "../../../project/graph/crate.ts";
import { bansCodes } from "../codes.ts";
import type { WorkspaceDependenciesConfig } from "../config.ts";
import { describes, type SharedEntry, sharedEntryLabels } from "./shared-entries.ts";

export function checkRepeatedDeclarations(
  graph: CrateGraph,
  entries: readonly SharedEntry[],
  { duplicates, includePathDependencies }: WorkspaceDependenciesConfig,
): Diagnostic[] {
  if (duplicates === "allow" || graph.members.length < 2) return [];
  const counts = ({ from, kind, declaration }: Edge): boolean =>
    from.isMember && isCountedKind(from, kind) && (includePathDependencies || declaration.source?.kind !== "path");
  return graph.crates.flatMap((crate) => {
    const edges = crate.dependents.filter(counts);
    const ownDeclarations = edges.length > 1 ? edges.flatMap(labelIfInheritable) : [];
    if (ownDeclarations.length === 0) return [];
    const entry = entries.findLast((each) => describes(each, crate));
    const finding = {
      message: `${nameAndVersion(crate)} is declared ${edges.length} times in the workspace, and ${ownDeclarations.length === edges.length ? "never" : "not always"} inherited`,
      identity: aboutCrate(crate, {
        facts: edges.filter((edge) => labelIfInheritable(edge).length > 0).map(declarationFact),
      }),
      subjects: [{ crate }],
      labels: [...ownDeclarations, ...(entry ? sharedEntryLabels(entry, "could be inherited from here") : [])],
      remedy: `${entry ? "" : "add it to [workspace.dependencies] and "}write ${entry?.written.key ?? crate.name}.workspace = true`,
    };
    return [bansCodes.raise("workspace-duplicate", finding, severityOf(duplicates))];
  });
}

function declarationFact({ from, kind, declaration: { target = "" } }: Edge): Fact {
  return stated([from.name, kind, target], `'${from.name}' declares it as a ${kind} dependency without inheriting it`);
}

/** Cargo cannot inherit an entry under another name, so a renamed declaration has no choice. */
function labelIfInheritable({ declaration: { origin } }: Edge): Label[] {
  if (!origin || origin.inheritedFrom || origin.isRenamed) return [];
  return [keyLabel(origin.place, "not inherited")];
}

function isCountedKind({ manifest }: Crate, kind: DependencyKind): boolean {
  const metadata = manifest?.fields.metadata;
  const settings = isTable(metadata) ? metadata["cargo-deny"] : undefined;
  const kinds = isTable(settings) ? settings["workspace-duplicates"] : undefined;
  return !Array.isArray(kinds) || kinds.includes(kind === "normal" ? "" : kind);
}
