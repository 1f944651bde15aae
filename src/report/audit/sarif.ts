import { positionOf, spanOf } from "../../base/toml/locate.ts";
import { LOWEST_SCORE } from "../../evidence/advisories/cvss/rating.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import { type SarifResult, type SarifRule, sarifLog } from "../sarif/log.ts";
import type { AuditFinding, AuditReport } from "./report.ts";

/** The rule ids and fingerprints are cargo-audit's, so that a code scanner keeps its alerts over a switch. */
export function sarifOf({ findings }: AuditReport, uri: string): object {
  const rules = new Map(findings.map((finding) => [ruleIdOf(finding), finding]));
  const results = findings.map((finding) => resultOf(finding, uri));
  return sarifLog({ toolName: "cargo-audit", rules: [...rules.values()].map(ruleOf), results });
}

function ruleIdOf({ advisory, kind }: AuditFinding): string {
  return advisory?.id ?? kind;
}

function levelOf({ kind }: AuditFinding): string {
  return kind === "vulnerability" ? "error" : "warning";
}

function ruleOf(finding: AuditFinding): SarifRule {
  const { advisory, kind } = finding;
  return {
    id: ruleIdOf(finding),
    summary: advisory?.title ?? "The locked version has been yanked",
    description: advisory?.description,
    level: levelOf(finding),
    help: advisory?.url
      ? { text: `See ${advisory.url}`, markdown: `See <${encodeURI(advisory.url).replaceAll("%25", "%")}>` }
      : undefined,
    properties: {
      tags: ["security", kind === "vulnerability" ? kind : "warning"],
      precision: advisory ? "very-high" : "high",
      "problem.severity": kind === "vulnerability" ? undefined : "warning",
      "security-severity": (scoreOf(advisory?.cvss) ?? (advisory?.rating && LOWEST_SCORE[advisory.rating]))?.toFixed(1),
    },
  };
}

function resultOf(finding: AuditFinding, uri: string): SarifResult {
  const { name, version, place } = finding.package;
  const { advisory, kind } = finding;
  const ruleId = ruleIdOf(finding);
  const text = advisory ? `is affected by ${advisory.id} (${kind}): ${advisory.title}` : "has been yanked";
  const startLine = place ? positionOf(place.file, spanOf(place).start).line : 1;
  return {
    ruleId,
    message: { text: `${name} ${version} ${text}` },
    level: levelOf(finding),
    locations: [{ uri, region: { startLine } }],
    partialFingerprints: { "cargo-audit/advisory-fingerprint": `${ruleId}:${name}:${version}` },
  };
}
