import { resolve } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { dayOf } from "../../evidence/audits/days.ts";
import { nodesOf } from "../../evidence/audits/graph/build.ts";
import { openStore, storeDirectoryOf } from "../../evidence/audits/store/open.ts";
import { ParseCache } from "../../evidence/audits/store/parse-cache.ts";
import { type Diagnostic, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../project/graph/project.ts";
import { vetCodes } from "./codes.ts";
import type { VetConfig } from "./config.ts";
import { findingMaker } from "./findings.ts";
import { unusedExemptions } from "./unused-exemptions.ts";
import { judgeStore } from "./verdict.ts";

/** The verdict of `deny vet --locked`: on all features and platforms, whatever `[graph]` says, and from imports.lock. */
export async function checkVet(project: Project, config: VetConfig): Promise<Diagnostic[]> {
  const { workspace, environment, graph } = project;
  const directory =
    config.storePath === undefined ? storeDirectoryOf(workspace) : resolve(workspace.directory, config.storePath);
  const disk = openStore(
    directory,
    dayOf(environment.now),
    new ParseCache(new Cache(environment), workspace.directory),
  );
  const nodes = nodesOf(await project.withAllFeatures(), workspace.overrides);
  const { verdict, findings } = judgeStore({ nodes, disk, isLocked: true, levels: config });
  const findingOf = findingMaker(graph, nodes);
  return [
    ...findings.map((finding) => vetCodes.raise(finding.code, findingOf(finding), finding.severity)),
    ...unusedExemptions(verdict, disk.store).map((problem) =>
      vetCodes.raise("unused-exemption", findingOf(problem), severityOf(config.unusedExemptions)),
    ),
  ];
}
