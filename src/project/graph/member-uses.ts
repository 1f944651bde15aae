import type { DependencyKind } from "../cargo/package.ts";
import type { Crate, CrateGraph, Edge } from "./crate.ts";

/** This says by which kind of dependency a workspace member needs a crate. */
export interface MemberUse {
  readonly member: Crate;
  /** The kind is `dev` below a dev-dependency of the member, else `build` below any build dependency, else `normal`. */
  readonly kind: DependencyKind;
}

/** Gives every use that leads over an edge. It walks the graph once for each member. */
export function traceMemberUses({ members }: CrateGraph): (edge: Edge) => MemberUse[] {
  const uses = new Map<Crate, MemberUse[]>();
  for (const member of members) {
    for (const [kind, crates] of reachedBy(member)) {
      const use = { member, kind };
      for (const crate of crates) uses.get(crate)?.push(use) ?? uses.set(crate, [use]);
    }
  }
  return ({ from, kind }) =>
    // Whoever depends on a member does not get its dev-dependencies.
    kind === "dev"
      ? [{ member: from, kind }]
      : (uses.get(from) ?? []).map((use) => (use.kind === "normal" ? { ...use, kind } : use));
}

function reachedBy(member: Crate): [DependencyKind, Set<Crate>][] {
  const normal = new Set([member]);
  const build = new Set<Crate>();
  const dev = new Set(member.dependencies.filter(({ kind }) => kind === "dev").map(({ to }) => to));
  for (const { dependencies } of normal) {
    for (const { to, kind } of dependencies) if (kind !== "dev") (kind === "normal" ? normal : build).add(to);
  }
  for (const crates of [build, dev]) {
    for (const { dependencies } of crates) for (const { to, kind } of dependencies) if (kind !== "dev") crates.add(to);
  }
  return [
    ["normal", normal],
    ["build", build],
    ["dev", dev],
  ];
}
