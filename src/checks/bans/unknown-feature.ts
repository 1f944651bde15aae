import type { Placed } from "../../config/shape.ts";
import { nameAndVersion } from "../../diagnostics/crate-labels.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { didYouMean } from "../../diagnostics/nearest.ts";
import type { Crate } from "../../graph/crate.ts";
import { bansCodes } from "./codes.ts";

export function unknownFeatures(crate: Crate, features: readonly Placed<string>[]): Diagnostic[] {
  return features
    .filter(({ value }) => !crate.declaredFeatures.has(value))
    .map(({ value, place }) =>
      bansCodes.raise("unknown-feature", {
        message: `${nameAndVersion(crate)} has no feature '${value}'`,
        subjects: [{ crate }],
        labels: [{ place, message: "unknown feature" }],
        remedy:
          didYouMean(value, [...crate.declaredFeatures.keys()]) ??
          "remove it, or limit the entry to the versions that have it",
      }),
    );
}
