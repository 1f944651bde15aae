import { judgeStore } from "../../checks/vet/verdict.ts";
import { auditAsProblems } from "../../evidence/audits/policy/audit-as.ts";
import { failOn } from "../../evidence/audits/problem.ts";
import { lazy } from "../lazy.ts";
import type { VetOutcome, VetProject } from "./project.ts";

export async function check(project: VetProject): Promise<VetOutcome & { readonly passes: boolean }> {
  const { request, allNodes } = project;
  const isLocked = request.locked === true;
  const disk = project.read();
  const fetched = project.isLive ? await project.current(disk) : undefined;
  const store = fetched ?? disk.store;
  const { verdict, findings } = judgeStore({
    nodes: allNodes,
    filtered: project.nodes(store),
    disk,
    isLocked,
    fetched,
  });
  // The report shows missing audits and conflicts; any other error takes its place.
  const others = findings.filter(({ code }) => code !== "unvetted" && code !== "violation-conflict");
  failOn(others.filter(({ severity }) => severity === "error"));
  // Without `--locked`, each path or git package that looks like a published crate needs `audit-as-crates-io`.
  const undecided = isLocked ? [] : await auditAsProblems(allNodes, disk.store, await project.cratesIoIfOnline());
  if (!disk.isOlder || fetched) failOn(undecided);

  const suggests = verdict.conclusion === "unvetted" && !isLocked;
  const suggestions = suggests ? await (await lazy.vetReview()).suggestionsFor(project, verdict, store) : undefined;
  await request.warn([...undecided, ...others]);
  const passes = !findings.some(({ severity }) => severity === "error");
  if (passes && fetched) await (await lazy.vetEdit()).record(project, disk, fetched);
  return { verdict, suggestions, passes };
}
