import { type KeyPlace, type Place, placeBelow } from "../../base/place.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Label } from "./diagnostic.ts";

/** More labels would bury a diagnostic in a workspace of hundreds of members. */
const MOST_DECLARATIONS = 3;

export function nameAndVersion({ name, version }: Package): string {
  return `${name}@${version}`;
}

/** Points at one key of the crate's entry in the lockfile, if there is a lockfile. */
export function lockLabels({ lockPlace }: Crate, key: "name" | "version" | "source", message: string): Label[] {
  return lockPlace ? [{ place: placeBelow(lockPlace, key), message }] : [];
}

export function keyLabel(place: KeyPlace, message: string): Label {
  return { place: { ...place, part: "key" }, message };
}

/** Points at the first few of the places. */
export function someKeyLabels(places: readonly KeyPlace[], message: string): Label[] {
  return [...new Set(places)].slice(0, MOST_DECLARATIONS).map((place) => keyLabel(place, message));
}

/** Points at the first few of the declarations that local manifests make among `edges`. */
export function declarationLabels(edges: Crate["dependents"], message: string): Label[] {
  const places = edges.flatMap(
    ({ from, declaration }) => (from.source.kind === "path" && declaration.origin?.place) || [],
  );
  return someKeyLabels(places, message);
}

/** A default has no place, and so gets no label. */
export function labelAt(place: Place | undefined, message: string): Label[] {
  return place ? [{ place, message }] : [];
}
