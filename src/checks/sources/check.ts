import type { Check } from "../check.ts";
import { lazy } from "../lazy.ts";
import { checkAllowedSources } from "./allowed-sources.ts";
import type { SourcesConfig } from "./config.ts";
import { checkGitSpecs, checkMovingRevs } from "./git-spec.ts";

export const checkSources: Check<SourcesConfig> = async (project, config) => {
  const found = [
    checkAllowedSources(project, config),
    checkGitSpecs(project, config),
    checkMovingRevs(project, config.movingGitRev),
  ];
  if (hasOverrideRules(config)) {
    const { checkOverrides } = await lazy.overrideRules();
    found.push(await checkOverrides(project, config));
  }
  return found.flat();
};

function hasOverrideRules(config: SourcesConfig): boolean {
  const { unusedPatch, overriddenPatch, ambiguousPatch, brokenPatchFile, unknownOverride = "allow" } = config;
  const levels = [unusedPatch, overriddenPatch, ambiguousPatch, brokenPatchFile, unknownOverride];
  return config.allowOverride !== undefined || levels.some((level) => level !== "allow");
}
