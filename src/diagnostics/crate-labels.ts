import type { Package } from "../cargo/package.ts";
import type { Crate } from "../graph/crate.ts";
import { placeBelow } from "../toml/place.ts";
import type { Label } from "./diagnostic.ts";

/** Enough to start on, without burying a diagnostic in a workspace of hundreds of members. */
const MOST_DECLARATIONS = 3;

export function nameAndVersion({ name, version }: Package): string {
  return `${name}@${version}`;
}

/** Points at one key of the crate's entry in the lockfile, if there is a lockfile. */
export function lockLabels({ lockPlace }: Crate, key: "name" | "version" | "source", message: string): Label[] {
  return lockPlace ? [{ place: placeBelow(lockPlace, key), message }] : [];
}

/** Points at the first few of the declarations that local manifests make among `edges`. */
export function declarationLabels(edges: Crate["dependents"], message: string): Label[] {
  return edges
    .flatMap(({ from, declaration }) => (from.source.kind === "path" && declaration.origin?.place) || [])
    .slice(0, MOST_DECLARATIONS)
    .map((place) => ({ place: { ...place, part: "key" }, message }));
}
