import type { KeyPlace } from "../../base/place.ts";
import type { Resolution, ResolvedPackage } from "../../project/graph/resolution.ts";

/** The index does not say what is a macro. A crate that uses one of these nearly always is one, or serves one. */
const MACRO_TOOLS: ReadonlySet<string> = new Set(["proc-macro2", "quote", "syn"]);

/**
 * Finds the packages whose library runs at build time: all below a build-dependency or a procedural macro. It opens no
 * archive, so the caller names the macros that it knows. A package is named by its place in the lockfile.
 */
export function librariesRunAtBuildTime({ packages }: Resolution, macros: ReadonlySet<KeyPlace>): Set<KeyPlace> {
  const isMacro = ({ lockPlace, manifest, declarations }: ResolvedPackage): boolean =>
    manifest?.facts.isProcMacro ??
    ((lockPlace !== undefined && macros.has(lockPlace)) ||
      declarations.some(({ name, kind, optional }) => kind === "normal" && !optional && MACRO_TOOLS.has(name)));
  const reached = new Set([
    ...packages.flatMap((each) => targetsOf(each, "build")),
    ...packages.filter(isMacro).flatMap((each) => targetsOf(each, "normal")),
  ]);
  for (const each of reached) for (const next of targetsOf(each, "normal")) reached.add(next);
  return new Set([...reached].flatMap(({ lockPlace }) => lockPlace ?? []));
}

function targetsOf({ links }: ResolvedPackage, kind: "build" | "normal"): ResolvedPackage[] {
  return links.filter(({ declarations }) => declarations.some((each) => each.kind === kind)).map(({ to }) => to);
}
