import { groupBy } from "../../../base/group-by.ts";
import { type Diagnostic, type Level, type RuleFinding, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutEntry } from "../../../policy/diagnostics/identity.ts";
import type { Project } from "../../../project/graph/project.ts";
import { bansCodes } from "../codes.ts";
import { describes, type SharedEntry, sharedEntryLabels } from "./shared-entries.ts";

export function checkUnusedEntries(project: Project, entries: readonly SharedEntry[], level: Level): Diagnostic[] {
  if (level === "allow") return [];
  const byName = groupBy(project.graph.resolvedPackages, ({ name }) => name);
  const unused = entries.filter((entry) => !byName.get(entry.effective.name)?.some((each) => describes(entry, each)));
  if (unused.length === 0) return [];
  const heirs = new Map(
    project.workspace.members.flatMap(({ name, dependencies }) =>
      dependencies.filter(({ origin }) => origin?.inheritedFrom).map(({ key }) => [key, name] as const),
    ),
  );
  return unused.map((entry) =>
    bansCodes.raise("unused-workspace-dependency", finding(entry, heirs.get(entry.written.key)), severityOf(level)),
  );
}

function finding(entry: SharedEntry, heir: string | undefined): RuleFinding {
  const message = `the workspace dependency '${entry.written.key}' is not used`;
  const labels = sharedEntryLabels(entry, "unused");
  const identity = aboutEntry(labels[0]?.place);
  if (heir === undefined) return { message, identity, labels, remedy: "remove it from [workspace.dependencies]" };
  return {
    message,
    identity,
    labels,
    notes: [`'${heir}' inherits it, but it is switched off, for another platform, or overridden by another source`],
    remedy: "check with --all-features and for all targets, or remove it from both manifests",
  };
}
