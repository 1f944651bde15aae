import type { Crate } from "../../graph/crate.ts";
import { type Hop, outlineOf, type Path, pathsTo } from "../inclusion/paths.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { counted, crateTitle } from "../wording.ts";
import { kindPrefix } from "./tree.ts";

const LARGEST_COUNT = 9999;

function step({ to, kind }: Hop): string {
  return kindPrefix(kind) + crateTitle(to);
}

export function pathLine(path: Path): string {
  const { rest, omitted } = outlineOf(path);
  const gap = omitted > 0 ? [`(${counted(omitted, "more crate")})`] : [];
  return safeLine([path.first.from.name, step(path.first), ...gap, ...rest.map(step)].join(" → "));
}

export function morePaths(count: number): string {
  return count > LARGEST_COUNT ? `over ${LARGEST_COUNT} more paths` : counted(count, "more path");
}

/** The workspace's own dependencies, or its members, through which a crate comes in. */
export function holdersOf(crate: Crate): string {
  const { best, hasOtherEntries } = pathsTo(crate);
  const names = best.map(({ first, length }) => (length === 1 ? `${first.from.name} itself` : crateTitle(first.to)));
  return safeLine(`${names.join(", ")}${hasOtherEntries ? " and others" : ""}`);
}
