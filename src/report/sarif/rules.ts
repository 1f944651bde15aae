import { CATALOGUE } from "../../checks/catalogue.ts";
import type { CheckName, Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { SarifRule } from "./log.ts";

const TAGS: Readonly<Record<CheckName, readonly string[]>> = {
  advisories: ["security", "vulnerability"],
  bans: ["dependencies", "supply-chain"],
  licenses: ["license", "compliance"],
  sources: ["sources", "supply-chain"],
  review: ["security", "supply-chain"],
  vet: ["audits", "supply-chain"],
};

export interface CodedDiagnostic extends Diagnostic {
  readonly code: string;
  readonly check: CheckName;
}

export function isCoded(diagnostic: Diagnostic): diagnostic is CodedDiagnostic {
  return diagnostic.code !== undefined && diagnostic.check !== undefined;
}

export function ruleIdOf({ check, code }: CodedDiagnostic): string {
  return `${check[0]}:${code}`;
}

/** Makes a rule for each code among the diagnostics, at the level of the first. */
export function rulesFor(diagnostics: readonly CodedDiagnostic[]): SarifRule[] {
  const firsts = new Map(diagnostics.toReversed().map((diagnostic) => [ruleIdOf(diagnostic), diagnostic]));
  return [...firsts]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([id, { check, code, severity }]) => {
      const { summary = code, explanation = code } =
        CATALOGUE.find((each) => each.name === code && each.check === check) ?? {};
      return {
        id,
        summary,
        description: explanation,
        level: severity,
        help: { text: explanation, markdown: explanation },
        properties: { tags: TAGS[check], precision: "high", "problem.severity": severity },
      };
    });
}
