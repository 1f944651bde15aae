import { aboutEntry, type Identity } from "../diagnostics/identity.ts";
import { formatSpec, type PackageSpec } from "./package-spec.ts";

/** The identity of a finding about an entry. Its version counts also where that stands under a key of its own. */
export function aboutSpec(spec: PackageSpec, ...details: string[]): Identity {
  const isSplit = spec.requirement && spec.place.keyPath.at(-1) === "name";
  return aboutEntry(spec.place, { details: isSplit ? [formatSpec(spec), ...details] : details });
}
