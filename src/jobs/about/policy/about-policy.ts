import type { Environment } from "../../../base/environment.ts";
import { findPrivateCrates } from "../../../evidence/licenses/covered-crates.ts";
import { readConfig } from "../../../policy/config/read.ts";
import type { Setting } from "../../../policy/config/setting.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import { didYouMean } from "../../../policy/diagnostics/nearest.ts";
import type { Crate, CrateGraph } from "../../../project/graph/crate.ts";
import { loadProject } from "../../../project/graph/load-project.ts";
import type { Project } from "../../../project/graph/project.ts";
import { problem } from "../diagnostics.ts";
import { type AboutConfig, aboutConfig } from "./about-config.ts";
import { applyClarification } from "./clarification.ts";
import {
  type AppliedPolicy,
  type AttributionPolicy,
  type CrateAttributionPolicy,
  DEFAULT_THRESHOLD,
} from "./policy.ts";

export function aboutPolicy(environment: Environment, settings: Setting): AttributionPolicy {
  const { value: config, warnings } = readConfig(aboutConfig, settings);
  return {
    scan: { threshold: DEFAULT_THRESHOLD, maxDepth: config.maxDepth },
    warnings,
    acceptRemedy: "add a license to `accepted` in about.toml: at the top for all crates, or under [CRATE] for one",
    openProject: (request) =>
      loadProject(environment, {
        ...request,
        targets: request.targets ?? config.targets.map((triple) => ({ triple, features: [] })),
        dropsEdge: (_, { kind }, isMember) =>
          (kind === "dev" && config.ignoreDevDependencies) ||
          (kind === "build" && config.ignoreBuildDependencies) ||
          (!isMember && config.ignoreTransitiveDependencies),
      }),
    applyTo: (project, isStrict) => applyPolicy(project, config, isStrict),
  };
}

async function applyPolicy(project: Project, config: AboutConfig, isStrict: boolean): Promise<AppliedPolicy> {
  const { store, graph } = project;
  const privateCrates = await findPrivateCrates(store, graph.crates, config.private);
  const listed = graph.crates.filter((crate) => !privateCrates.has(crate));
  const results = await Promise.all(listed.map((crate) => policyFor(crate, project, config, isStrict)));
  return {
    cratePolicies: results.map(([cratePolicy]) => cratePolicy),
    diagnostics: [...unusedTables(config, graph), ...results.flatMap(([, mismatch]) => mismatch ?? [])],
  };
}

async function policyFor(
  crate: Crate,
  project: Project,
  config: AboutConfig,
  isStrict: boolean,
): Promise<[CrateAttributionPolicy, Diagnostic?]> {
  const own = config.crates.get(crate.name);
  const cratePolicy = {
    crate,
    accepted: own ? [...config.accepted, ...own.accepted] : config.accepted,
    splitsFiles: config.workarounds.some((name) => crate.name === name || crate.name.startsWith(`${name}-`)),
  };
  if (!own?.clarify) return [cratePolicy];
  const outcome = await applyClarification(project, crate, own.clarify, isStrict);
  return Array.isArray(outcome)
    ? [{ ...cratePolicy, expression: own.clarify.license, isClarified: true, pinnedTexts: outcome }]
    : [cratePolicy, outcome];
}

function unusedTables({ crates }: AboutConfig, graph: CrateGraph): Diagnostic[] {
  const names = graph.crates.map(({ name }) => name);
  return [...crates]
    .filter(([name]) => graph.named(name).length === 0)
    .map(([name, { place }]) =>
      problem("warning", {
        message: `no crate in the graph is named '${name}'`,
        labels: [{ place, message: "this has no effect" }],
        remedy: didYouMean(name, names) ?? "remove the table",
      }),
    );
}
