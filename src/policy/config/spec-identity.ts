import { aboutEntry, type Identity } from "../diagnostics/identity.ts";
import { formatSpec, type PackageSpec } from "./package-spec.ts";

/** The spec's version is part of the identity, even where it is written under a key of its own. */
export function aboutSpec(spec: PackageSpec, ...details: string[]): Identity {
  const isSplit = spec.requirement && spec.place.keyPath.at(-1) === "name";
  return aboutEntry(spec.place, { details: isSplit ? [formatSpec(spec), ...details] : details });
}
