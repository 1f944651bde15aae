import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { SourcesConfig } from "../config.ts";
import { checkAllowedOverrides } from "./allow-list.ts";
import { checkAmbiguousPatches } from "./ambiguous-patch.ts";
import { checkPatchFiles } from "./patch-files.ts";
import { resolvePatches } from "./resolved-patch.ts";
import { checkOverriddenPatches, checkUnusedPatches } from "./unused-patch.ts";

export async function checkOverrides(project: Project, config: SourcesConfig): Promise<Diagnostic[]> {
  const patches = resolvePatches(project);
  return [
    ...checkAllowedOverrides(project, patches, config),
    ...checkUnusedPatches(project, patches, config.unusedPatch),
    ...checkOverriddenPatches(patches, config.overriddenPatch),
    ...checkAmbiguousPatches(project, patches, config.ambiguousPatch),
    ...(await checkPatchFiles(project, patches, config.brokenPatchFile)),
  ];
}
