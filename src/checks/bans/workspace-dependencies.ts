import { isTable } from "../../base/toml/parse.ts";
import { type Diagnostic, type Label, type Level, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutEntry, type Fact, stated } from "../../policy/diagnostics/identity.ts";
import { keyLabel, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Dependency, DependencyKind, Package } from "../../project/cargo/package.ts";
import { parseRequirement, satisfies } from "../../project/cargo/requirement.ts";
import { CRATES_IO, CRATES_IO_INDEX, gitSource, isSameSource, type Source } from "../../project/cargo/source.ts";
import { parseVersion } from "../../project/cargo/version.ts";
import type { Workspace } from "../../project/cargo/workspace.ts";
import type { Crate, CrateGraph, Edge } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { bansCodes } from "./codes.ts";
import type { WorkspaceDependenciesConfig } from "./config.ts";

export function checkWorkspaceDependencies(project: Project, config: WorkspaceDependenciesConfig): Diagnostic[] {
  const entries = sharedEntries(project.workspace);
  return [
    ...checkRepeatedDeclarations(project.graph, entries, config),
    ...checkUnusedEntries(project.workspace, entries, config.unused),
  ];
}

/** The manifests alone decide, so the features, targets and roots of the run play no part. */
function checkUnusedEntries({ members }: Workspace, entries: readonly SharedEntry[], level: Level): Diagnostic[] {
  if (level === "allow") return [];
  const declarations = members.flatMap(({ dependencies }) => dependencies);
  const inherited = new Set(declarations.filter(({ origin }) => origin?.inheritedFrom).map(({ key }) => key));
  return entries.filter(({ written }) => !inherited.has(written.key)).map((entry) => unused(entry, level));
}

function unused(entry: SharedEntry, level: Level): Diagnostic {
  const labels = sharedEntryLabels(entry, "unused");
  const { key } = entry.written;
  const finding = {
    message: `no member inherits the workspace dependency '${key}'`,
    identity: aboutEntry(labels[0]?.place),
    labels,
    remedy: `remove it from [workspace.dependencies], or write ${key}.workspace = true where it is needed`,
  };
  return bansCodes.raise("unused-workspace-dependency", finding, severityOf(level));
}

function checkRepeatedDeclarations(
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

/** This is an entry of `[workspace.dependencies]`. */
export interface SharedEntry {
  readonly written: Dependency;
  /** This is the entry itself, or the one with its key in the manifest's `[patch.crates-io]`. */
  readonly effective: Dependency;
}

function sharedEntries(workspace: Workspace): SharedEntry[] {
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

function describes({ effective }: SharedEntry, candidate: Package): boolean {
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

function sharedEntryLabels({ written, effective }: SharedEntry, message: string): Label[] {
  const at = ({ origin }: Dependency, text: string): Label[] => (origin ? [keyLabel(origin.place, text)] : []);
  return effective === written ? at(written, message) : [...at(effective, "patched here"), ...at(written, message)];
}
