import { resolveScopes } from "../../policy/config/scope.ts";
import type { Check } from "../check.ts";
import { lazy } from "../lazy.ts";
import { checkAllowList } from "./allow-list.ts";
import { checkBanned } from "./banned.ts";
import type { BansConfig } from "./config.ts";
import { checkDuplicates } from "./duplicates.ts";
import { checkFeatures } from "./features.ts";
import { applySkips } from "./skips.ts";
import { checkMemberGlobs } from "./unmatched-member.ts";
import { checkWildcards } from "./wildcards.ts";
import { checkWorkspaceDependencies } from "./workspace-dependencies.ts";

export const checkBans: Check<BansConfig> = async (project, config, options) => {
  const { graph } = project;
  const { build, allowBuildScripts, workspaceDependencies, stdReplacements } = config;
  const scopes = await resolveScopes(project, [...config.deny, ...config.allow]);
  const skips = applySkips(graph, config);
  const found = [
    checkMemberGlobs(project, config, scopes),
    checkBanned(graph, config, scopes),
    checkAllowList(graph, config, scopes),
    checkFeatures(graph, config),
    checkWildcards(skips.remaining, config, project.workspace),
    checkDuplicates(skips, config, scopes),
    skips.diagnostics,
  ];
  if (workspaceDependencies) found.push(checkWorkspaceDependencies(project, workspaceDependencies));
  if (build || allowBuildScripts) {
    const { checkBuildTime } = await lazy.buildTimeRules();
    found.push(await checkBuildTime(project, config));
  }
  if (stdReplacements) {
    const { checkStdReplacements } = await lazy.stdReplacements();
    found.push(await checkStdReplacements(project, stdReplacements, options));
  }
  return found.flat();
};
