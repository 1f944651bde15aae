import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { WorkspaceDependenciesConfig } from "../config.ts";
import { checkRepeatedDeclarations } from "./repeated.ts";
import { sharedEntries } from "./shared-entries.ts";
import { checkUnusedEntries } from "./unused.ts";

export function checkWorkspaceDependencies(project: Project, config: WorkspaceDependenciesConfig): Diagnostic[] {
  const entries = sharedEntries(project.workspace);
  return [
    ...checkRepeatedDeclarations(project.graph, entries, config),
    ...checkUnusedEntries(project.workspace, entries, config.unused),
  ];
}
