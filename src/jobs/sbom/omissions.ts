import type { Policy } from "../../checks/policy.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { exclusionOf } from "../../project/graph/roots.ts";
import type { Omissions } from "../../report/sbom/bill.ts";
import { counted, crateTitle } from "../../report/wording.ts";
import { type JobContext, projectOf } from "../check/context.ts";

/** Finds what the graph leaves out. An exclusion hides a crate from the checks, but the crate is still built. */
export async function omissionsOf(context: JobContext, policy: Policy, project: Project): Promise<Omissions> {
  const { graph, workspace, lockfile } = project;
  const request = context.request();
  const exclude = [...policy.graph.exclude, ...(request.exclude ?? [])];
  const withoutExclusions = { ...policy, graph: { ...policy.graph, exclude: [] } };
  const whole = exclude.length === 0 ? graph : (await projectOf(context, withoutExclusions, { exclude: [] })).graph;

  const listed = new Map(graph.crates.map((crate) => [keyOf(crate), crate]));
  const isExcluded = exclusionOf({ exclude });
  const excluded = whole.crates.filter((crate) => !listed.has(keyOf(crate)));
  const incomplete = whole.crates
    .filter(({ dependencies }) => dependencies.some(({ to }) => isExcluded(to)))
    .flatMap((crate): Crate | [] => listed.get(keyOf(crate)) ?? []);

  const members = workspace.members
    .map(({ name }) => name)
    .filter((name) => !whole.members.some((each) => each.name === name));
  const targets = (request.targets?.length ? request.targets : policy.graph.targets).map(({ triple }) => triple);
  const unused = (lockfile?.packages.length ?? 0) - whole.crates.length;
  const statements = [
    excluded.length > 0 && `Excluded, with what only they need: ${excluded.map(crateTitle).join(", ")}.`,
    members.length > 0 && `These members of the workspace are not described: ${members.sort().join(", ")}.`,
    targets.length > 0 && `Only the dependencies for ${targets.join(", ")} are listed.`,
    (request.excludeDev || policy.graph.excludeDev) && "Dev-dependencies are not listed.",
    unused > 0 &&
      `The lockfile has ${counted(unused, "more package")}, which the chosen members, features and targets do not use.`,
  ];
  return { excluded: excluded.map(crateTitle), incomplete, statements: statements.filter((each) => each !== false) };
}

function keyOf({ name, version, source }: Package): string {
  return JSON.stringify([name, version, source.kind === "path" ? source.directory : source.id]);
}
