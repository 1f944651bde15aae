import type { Check } from "../check.ts";
import { checkAllowedSources } from "./allowed-sources.ts";
import type { SourcesConfig } from "./config.ts";
import { checkGitSpecs } from "./git-spec.ts";
import { checkMovingRevs } from "./moving-rev.ts";

export const checkSources: Check<SourcesConfig> = async (project, config) => {
  const { graph } = project;
  return [
    ...checkAllowedSources(graph, config),
    ...checkGitSpecs(graph, config),
    ...checkMovingRevs(graph, config.movingGitRev),
  ];
};
