import type { Placed } from "../../policy/config/shape.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate } from "../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../policy/diagnostics/labels.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { bansCodes } from "./codes.ts";

export function unknownFeatures(crate: Crate, features: readonly Placed<string>[]): Diagnostic[] {
  return features
    .filter(({ value }) => !crate.declaredFeatures.has(value))
    .map(({ value, place }) =>
      bansCodes.raise("unknown-feature", {
        message: `${nameAndVersion(crate)} has no feature '${value}'`,
        identity: aboutCrate(crate, { details: [value] }),
        subjects: [{ crate }],
        labels: [{ place, message: "unknown feature" }],
        remedy:
          didYouMean(value, [...crate.declaredFeatures.keys()]) ??
          "remove it, or limit the entry to the versions that have it",
      }),
    );
}
