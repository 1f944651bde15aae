import { isTable } from "../../../base/toml/parse.ts";
import { type Diagnostic, type Level, type RuleFinding, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { stated } from "../../../policy/diagnostics/identity.ts";
import { keyLabel, nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import { type Patch, patchUrlOf } from "../../../project/cargo/overrides.ts";
import type { Workspace } from "../../../project/cargo/workspace.ts";
import type { Project } from "../../../project/graph/project.ts";
import { sourcesCodes } from "../codes.ts";
import { aboutOverride, type ResolvedPatch } from "./resolved-patch.ts";

export function checkUnusedPatches(project: Project, patches: readonly ResolvedPatch[], level: Level): Diagnostic[] {
  if (level === "allow") return [];
  const unused = patches.filter(({ isUsed, overriddenBy }) => !isUsed && !overriddenBy);
  const findings = [...unused.map((patch) => unusedPatch(project, patch)), ...patchesInMembers(project.workspace)];
  return findings.map((finding) => sourcesCodes.raise("unused-patch", finding, severityOf(level)));
}

function unusedPatch({ graph }: Project, { dependency, offered, patchedUrl, place }: ResolvedPatch): RuleFinding {
  const namesakes = graph.named(dependency.name);
  const unpatched = namesakes.filter(({ source }) => patchUrlOf(source) === patchedUrl);
  const subjects = unpatched.map((crate) => ({ crate }));
  const finding = {
    message: `the patch ${offered ? nameAndVersion(offered) : `for '${dependency.name}'`} is not used`,
    identity: aboutOverride(place, subjects),
    subjects,
    labels: [keyLabel(place, "has no effect")],
  };
  if (unpatched.length > 0) {
    return {
      ...finding,
      notes: [`the graph has the unpatched ${unpatched.map(nameAndVersion).join(", ")}`],
      remedy: `give the patch a version that its dependents accept and run \`cargo update ${dependency.name}\`, or remove it`,
    };
  }
  const notes = namesakes.length > 0 ? [`'${dependency.name}' comes from another source than the patched one`] : [];
  return { ...finding, notes, remedy: namesakes.length > 0 ? "patch that source, or remove the entry" : "remove it" };
}

function patchesInMembers(workspace: Workspace): RuleFinding[] {
  const below = workspace.members.filter(({ directory }) => directory !== workspace.directory);
  return below.flatMap(({ name, file, document }) =>
    Object.entries(isTable(document.patch) ? document.patch : {}).flatMap(([source, entries]) =>
      Object.keys(isTable(entries) ? entries : {}).map((key) => ({
        message: `the patch for '${key}' in the member '${name}' is not used`,
        identity: aboutOverride(
          { file, keyPath: ["patch", source, key] },
          [],
          stated([name], `it is in the member '${name}'`),
        ),
        labels: [keyLabel({ file, keyPath: ["patch", source, key] }, "Cargo ignores a member's patches")],
        remedy: "move it to the manifest at the top of the workspace, or remove it",
      })),
    ),
  );
}

export function checkOverriddenPatches(patches: readonly Patch[], level: Level): Diagnostic[] {
  if (level === "allow") return [];
  return patches.flatMap(({ dependency, place, overriddenBy }) => {
    if (!overriddenBy) return [];
    const finding = {
      message: `the patch for '${dependency.name}' is overridden by another`,
      identity: aboutOverride(place, []),
      labels: [keyLabel(place, "has no effect"), keyLabel(overriddenBy.place, "Cargo uses this one")],
      remedy: "remove one of the two",
    };
    return sourcesCodes.raise("overridden-patch", finding, severityOf(level));
  });
}
