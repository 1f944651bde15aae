import type { VetVersion } from "../../evidence/audits/version.ts";
import { safeLine } from "../terminal/safe-text.ts";

/** The keys are those of the JSON form. */
export interface AuditExplanation {
  readonly name: string;
  readonly version: VetVersion;
  readonly criterion: string;
  readonly chain: readonly string[] | null;
  readonly vetted_versions: readonly VetVersion[];
}

export function explanationText({
  name,
  version,
  criterion,
  chain,
  vetted_versions: vetted,
}: AuditExplanation): string {
  const lines = chain
    ? [`${name} ${version} is ${criterion}, by`, ...chain.map((step, index) => `  ${index + 1}. ${step}`)]
    : [`${name} ${version} is not vetted as ${criterion}`, `  versions that are: ${vetted.join(", ") || "none"}`];
  return lines.map(safeLine).join("\n");
}
