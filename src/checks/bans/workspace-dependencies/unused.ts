import { type Diagnostic, type Level, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutEntry } from "../../../policy/diagnostics/identity.ts";
import type { Workspace } from "../../../project/cargo/workspace.ts";
import { bansCodes } from "../codes.ts";
import { type SharedEntry, sharedEntryLabels } from "./shared-entries.ts";

/** The manifests alone decide, so the features, targets and roots of the run play no part. */
export function checkUnusedEntries(
  { members }: Workspace,
  entries: readonly SharedEntry[],
  level: Level,
): Diagnostic[] {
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
