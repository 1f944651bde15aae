import type { Place } from "../../base/place.ts";
import type { Label } from "./diagnostic.ts";

/** None for a default, which is written nowhere. */
export function labelAt(place: Place | undefined, message: string): Label[] {
  return place ? [{ place, message }] : [];
}
