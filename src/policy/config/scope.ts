import type { DependencyKind } from "../../project/cargo/package.ts";
import type { Crate, DependencyPath } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { glob, loadGlobCompiler } from "./glob.ts";
import { type CrateUse, type Scope, type Scopes, traceScopes } from "./scope-tracing.ts";
import { list, oneOf, placed, type Shape } from "./shape.ts";
import { optional } from "./table.ts";

export type { CrateUse, Scope, Scopes };

function nonEmptyList<T>(item: Shape<T>): Shape<readonly T[]> {
  const items = list(item);
  return {
    schema: () => ({ ...items.schema(), minItems: 1 }),
    read: (setting, problems) =>
      setting.kind === "list" && setting.items.length === 0
        ? problems.error(setting.place, "with an empty list the entry would apply to nothing", {
            remedy: "fill the list, or remove the key to lift the limit",
          })
        : items.read(setting, problems),
  };
}

/** Spread these into an entry's fields. */
export const scopeFields = {
  members: optional(
    nonEmptyList(placed(glob)),
    "Limits the entry to the dependencies of the workspace members whose name or directory matches one of these globs.",
  ),
  kinds: optional(
    nonEmptyList(oneOf("normal", "build", "dev")),
    "Limits the entry to these kinds of dependency. All that lies below a dev or build dependency is of that kind.",
  ),
};

export function isScoped({ members, kinds, direct }: Scope): boolean {
  return members !== undefined || kinds !== undefined || direct === true;
}

const UNLIMITED: Scopes = {
  usesInside: () => [],
  useOutside: () => undefined,
  unmatchedMembers: () => [],
  selectedBy: () => new Set(),
};

/** This costs nothing if no entry has a scope. Call `usesInside` only for entries that have one. */
export async function resolveScopes(project: Project, entries: readonly Scope[]): Promise<Scopes> {
  return entries.some(isScoped) ? traceScopes(project, await loadGlobCompiler()) : UNLIMITED;
}

export function isInScope({ members, kinds }: Scope, scopes: Scopes, member: Crate, kind: DependencyKind): boolean {
  const isSelected = members?.some(({ value }) => scopes.selectedBy(value).has(member.name)) ?? true;
  return isSelected && (kinds?.includes(kind) ?? true);
}

/** The result reads like "a dev-dependency of 'app'". */
export function describeUse({ member, kind, edge }: CrateUse): string {
  if (!edge) return `the workspace member '${member.name}'`;
  const noun = { normal: "a dependency", build: "a build dependency", dev: "a dev-dependency" }[kind];
  return `${noun} of '${member.name}'${edge.from === member ? "" : ` through '${edge.from.name}'`}`;
}

export function pathsOf(uses: readonly (CrateUse | undefined)[]): DependencyPath[] {
  return uses.flatMap((use) => use?.path ?? []);
}
