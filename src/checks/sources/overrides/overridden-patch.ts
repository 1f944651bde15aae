import { keyLabel } from "../../../policy/diagnostics/crate-labels.ts";
import { type Diagnostic, type Level, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import type { Patch } from "../../../project/cargo/overrides.ts";
import { sourcesCodes } from "../codes.ts";
import { aboutOverride } from "./identity.ts";

export function checkOverriddenPatches(patches: readonly Patch[], level: Level): Diagnostic[] {
  if (level === "allow") return [];
  return patches.flatMap(({ dependency, place, overriddenBy }) => {
    if (!overriddenBy) return [];
    const finding = {
      message: `the patch for '${dependency.name}' is overridden by another`,
      identity: aboutOverride(place, []),
      labels: [keyLabel(place, "has no effect"), keyLabel(overriddenBy.place, "Cargo uses this one")],
      remedy: "remove one of the two",
    };
    return sourcesCodes.raise("overridden-patch", finding, severityOf(level));
  });
}
