import type { Place } from "../../base/place.ts";
import type { Label } from "./diagnostic.ts";

/** A default has no place, and so gets no label. */
export function labelAt(place: Place | undefined, message: string): Label[] {
  return place ? [{ place, message }] : [];
}
