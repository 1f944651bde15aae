import type { KeyPlace } from "../../../base/place.ts";
import type { Subject } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, aboutUse, type Fact, type Identity, stated } from "../../../policy/diagnostics/identity.ts";

/** An override is known by the crates that it concerns or, if none is in the graph, by its key. */
export function aboutOverride(place: KeyPlace, subjects: readonly Subject[], ...facts: Fact[]): Identity {
  const keys = place.keyPath.filter((key) => typeof key === "string");
  const uses = subjects.flatMap(({ crate }) => aboutUse(crate).facts);
  return aboutEntry(
    { ...place, part: "key" },
    { facts: [stated(keys, `the entry is ${keys.join(".")}`), ...facts, ...uses] },
  );
}
