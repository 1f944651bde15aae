import type { Finding, Label } from "../../policy/diagnostics/diagnostic.ts";
import { labelAt } from "../../policy/diagnostics/label-at.ts";
import { removable } from "../../policy/diagnostics/removable.ts";
import type { AdvisoryIgnore, SpecWithReason } from "./ignore-config.ts";

export function entryLabels(entry: AdvisoryIgnore | SpecWithReason, message: string): Label[] {
  const name = "spec" in entry ? entry.spec.place : entry.places.id;
  return [...labelAt(name, message), ...labelAt(entry.places.reason, "the reason given")];
}

/** The rest of a finding about a policy entry that has no effect. */
export function asUnused(entry: AdvisoryIgnore | SpecWithReason, label: string): Omit<Finding, "message"> {
  return { labels: entryLabels(entry, label), ...removable(entry.place) };
}
