import type { Crate, DependencyPath, Hop } from "../../project/graph/crate.ts";
import { directDependents } from "../../project/graph/queries.ts";
import { outlineOf, pathsTo, SHOWN_PATHS } from "../inclusion/paths.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { counted, crateTitle, someOf } from "../wording.ts";
import { kindPrefix } from "./tree.ts";

const LARGEST_COUNT = 9999;

function step({ to, kind }: Hop): string {
  return kindPrefix(kind) + crateTitle(to);
}

/** Where a path joins one that was `drawn` before, the rest of it is left out. */
export function pathLine(path: DependencyPath, drawn = new Set<Crate>()): string {
  const { rest, omitted } = outlineOf(path);
  const hops = [path.first, ...rest];
  const steps = hops.map(step);
  const junction = hops.findIndex(({ to }) => drawn.has(to));
  if (junction > 0 && junction < hops.length - 2) steps.splice(junction + 1, Infinity, "…");
  if (omitted > 0) steps.splice(1, 0, `(${counted(omitted, "more crate")})`);
  for (const { to } of hops) drawn.add(to);
  return safeLine([path.first.from.name, ...steps].join(" → "));
}

export function morePaths(count: number): string {
  return count > LARGEST_COUNT ? `over ${LARGEST_COUNT} more paths` : counted(count, "more path");
}

/** Names the members, and their direct dependencies, that bring a crate in. */
export function holdersOf(crate: Crate): string {
  const { byDependency } = pathsTo(crate);
  const members = directDependents(crate).flatMap(({ crate: { isMember, name } }) => (isMember ? name : []));
  const dependencies = byDependency.filter(({ length }) => length > 1).map(({ first }) => crateTitle(first.to));
  const parts = [
    members.length > 0 && `your ${members.length > 1 ? "crates" : "crate"} ${someOf(members, SHOWN_PATHS)}`,
    dependencies.length > 0 &&
      `direct ${dependencies.length > 1 ? "dependencies" : "dependency"} ${dependencies.slice(0, SHOWN_PATHS).join(", ")}`,
  ];
  return safeLine(parts.filter(Boolean).join(", and by ") + (dependencies.length > SHOWN_PATHS ? " and others" : ""));
}
