import { portableRelative } from "../../base/files/paths.ts";
import { getOrInsert, memoized } from "../../base/memoize.ts";
import type { DependencyKind, Manifest } from "../../project/cargo/package.ts";
import { type Crate, type DependencyPath, type Edge, extended } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import type { GlobCompiler } from "./glob.ts";
import type { Placed } from "./shape.ts";

/** A scope limits a policy entry to a part of the workspace. An absent field sets no limit. */
export interface Scope {
  readonly members?: readonly Placed<string>[] | undefined;
  readonly kinds?: readonly DependencyKind[] | undefined;
  readonly direct?: boolean;
}

/** A use is one way in which a workspace member needs a crate. */
export interface CrateUse {
  readonly member: Crate;
  /** The kind is `dev` below a dev-dependency of the member, else `build` below any build dependency, else `normal`. */
  readonly kind: DependencyKind;
  /** This edge leads to the crate. It is absent if the crate is the member itself. */
  readonly edge: Edge | undefined;
  readonly path: DependencyPath | undefined;
}

/** A restriction applies as soon as one use is inside its scope; a permission only while none is outside. */
export interface Scopes {
  /** Lists the uses by which a restriction reaches a crate. A member is not its own dependency. */
  usesInside(scope: Scope, crate: Crate): readonly CrateUse[];
  /** Finds a use that a permission does not cover. A member counts as using itself. */
  useOutside(scope: Scope, crate: Crate, ignoredKinds?: readonly DependencyKind[]): CrateUse | undefined;
  /** Lists the globs that select no member of the workspace. */
  unmatchedMembers(scope: Scope): readonly Placed<string>[];
  /** Names the members that one glob of `members` selects, whether or not they are in the graph. */
  selectedBy(pattern: string): ReadonlySet<string>;
}

type Uses = ReadonlyMap<Crate, readonly CrateUse[]>;

export function traceScopes({ graph, workspace }: Project, compile: GlobCompiler): Scopes {
  const directoryOf = (member: Manifest): string => portableRelative(workspace.directory, member.directory);
  const namesMatching = memoized((pattern: string) => {
    const matches = compile(pattern.replace(/^\.\/(?=.)|\/$/g, ""));
    const found = workspace.members.filter((member) => matches(member.name) || matches(directoryOf(member) || "."));
    return new Set(found.map(({ name }) => name));
  });
  // Entries tend to share a scope, and then share the walk.
  const walks = new Map<string, Uses>();
  const usesBy = ({ members }: Scope, isSelected: boolean): Uses => {
    const key = JSON.stringify([members?.map(({ value }) => value), isSelected]);
    const selects = ({ name }: Crate): boolean => members?.some(({ value }) => namesMatching(value).has(name)) ?? true;
    return getOrInsert(walks, key, () => walk(graph.members.filter((member) => selects(member) === isSelected)));
  };
  return {
    usesInside: (scope, crate) =>
      (usesBy(scope, true).get(crate) ?? []).filter(
        (use) => use.edge && hasKind(scope, use) && (!scope.direct || isDirect(use)),
      ),
    useOutside(scope, crate, ignoredKinds = []): CrateUse | undefined {
      const byOthers = usesBy(scope, false).get(crate) ?? [];
      const ofOtherKinds = (usesBy(scope, true).get(crate) ?? []).filter((use) => !hasKind(scope, use));
      return [...byOthers, ...ofOtherKinds].find(({ kind }) => !ignoredKinds.includes(kind));
    },
    unmatchedMembers: ({ members = [] }) => members.filter(({ value }) => namesMatching(value).size === 0),
    selectedBy: namesMatching,
  };
}

function hasKind({ kinds }: Scope, use: CrateUse): boolean {
  return kinds?.includes(use.kind) ?? true;
}

function isDirect({ member, kind, edge }: CrateUse): boolean {
  // The kinds differ when a dev-dependency leads back to the member.
  return edge?.from === member && edge.kind === kind;
}

/** The walk is breadth first and crosses each edge once per kind, so each use names the nearest member. */
function walk(members: readonly Crate[]): Uses {
  const uses = new Map<Crate, CrateUse[]>();
  const queue: { crate: Crate; use: CrateUse }[] = [];
  const record = (crate: Crate, use: CrateUse): void => {
    const known = uses.get(crate) ?? [];
    if (!known.some(({ kind }) => kind === use.kind)) queue.push({ crate, use });
    known.push(use);
    uses.set(crate, known);
  };
  for (const member of members) record(member, { member, kind: "normal", edge: undefined, path: undefined });
  for (const { crate, use } of queue) {
    for (const edge of crate.dependencies) {
      // Whoever depends on a member does not get its dev-dependencies.
      if (edge.kind === "dev" && use.edge) continue;
      const kind = use.kind === "normal" ? edge.kind : use.kind;
      record(edge.to, { member: use.member, kind, edge, path: extended(use.path, edge) });
    }
  }
  return uses;
}
