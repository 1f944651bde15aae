import { resolve as resolvePath } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { dayOf } from "../../evidence/audits/days.ts";
import { nodesOf } from "../../evidence/audits/graph/build.ts";
import { policyKeyProblems } from "../../evidence/audits/policy/policy-keys.ts";
import { evidentStandIns } from "../../evidence/audits/policy/stand-ins.ts";
import type { Problem } from "../../evidence/audits/problem.ts";
import { overlookedViolations } from "../../evidence/audits/resolver/overlooked.ts";
import { resolve } from "../../evidence/audits/resolver/resolve.ts";
import { inspectLayout, unknownKeyProblems } from "../../evidence/audits/store/layout.ts";
import { storeDirectoryOf } from "../../evidence/audits/store/locate.ts";
import { openStore } from "../../evidence/audits/store/open.ts";
import { ParseCache } from "../../evidence/audits/store/parse-cache.ts";
import { staleLockProblems } from "../../evidence/audits/store/stale-lock.ts";
import { type Diagnostic, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { resolveProject } from "../../project/graph/load-project.ts";
import type { Project } from "../../project/graph/project.ts";
import { vetCodes } from "./codes.ts";
import type { VetConfig } from "./config.ts";
import { conflictFindings } from "./conflicts.ts";
import { findingMaker } from "./findings.ts";
import { unusedExemptions } from "./unused-exemptions.ts";
import { unvettedPackages } from "./unvetted.ts";

/** The verdict of `deny vet --locked`: on all features and platforms, whatever `[graph]` says, and from imports.lock. */
export async function checkVet(project: Project, config: VetConfig): Promise<Diagnostic[]> {
  const { workspace, environment, graph } = project;
  const directory =
    config.storePath === undefined ? storeDirectoryOf(workspace) : resolvePath(workspace.directory, config.storePath);
  const disk = openStore(
    directory,
    dayOf(environment.now),
    new ParseCache(new Cache(environment), workspace.directory),
  );
  const { store } = disk;
  const { resolution } = await resolveProject(project, { allFeatures: true, locked: true });
  const nodes = nodesOf(resolution, workspace.overrides);
  const verdict = resolve(nodes, store);
  const { irregular, dated } = inspectLayout(disk);
  const findingOf = findingMaker(graph, nodes);
  const standIns = evidentStandIns(nodes, store);

  const raiseAll = (
    code: Parameters<typeof vetCodes.raise>[0],
    problems: readonly Problem[],
    level?: VetConfig["layout"],
  ): Diagnostic[] => problems.map((problem) => vetCodes.raise(code, findingOf(problem), level && severityOf(level)));
  return [
    ...raiseAll("store-layout", [...unknownKeyProblems(disk), ...irregular, ...dated], config.layout),
    ...raiseAll("imports-outdated", staleLockProblems(disk)),
    ...raiseAll("policy-mismatch", policyKeyProblems(nodes, store.config.policies), disk.isOlder ? "warn" : "deny"),
    ...raiseAll(
      "patched-unvetted",
      standIns.filter(({ node }) => node?.override),
      config.patched,
    ),
    ...raiseAll(
      "namesake-unvetted",
      standIns.filter(({ node }) => !node?.override),
    ),
    ...raiseAll("violation-conflict", conflictFindings(verdict)),
    ...raiseAll("violation-overlooked", overlookedViolations(verdict, store)),
    ...raiseAll("unvetted", unvettedPackages(verdict)),
    ...raiseAll("unused-exemption", unusedExemptions(verdict, store), config.unusedExemptions),
  ];
}
