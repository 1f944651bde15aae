import { version } from "../../../package.json";
import { positionOf, spanOf } from "../../base/toml/locate.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import type { AuditFinding, AuditReport } from "./report.ts";

/** The rule ids and fingerprints are cargo-audit's, so that a code scanner keeps its alerts over a switch. */
export function sarifOf({ findings }: AuditReport, uri: string): object {
  const rules = new Map(findings.map((finding) => [ruleIdOf(finding), finding]));
  const driver = {
    name: "cargo-audit",
    fullName: `deny ${version}`,
    version,
    semanticVersion: version,
    rules: [...rules.values()].map(ruleOf),
  };
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver }, results: findings.map((finding) => resultOf(finding, uri)) }],
  };
}

function ruleIdOf({ advisory, kind }: AuditFinding): string {
  return advisory?.id ?? kind;
}

function levelOf({ kind }: AuditFinding): string {
  return kind === "vulnerability" ? "error" : "warning";
}

function ruleOf(finding: AuditFinding): object {
  const { advisory, kind } = finding;
  const id = ruleIdOf(finding);
  return {
    id,
    name: id,
    shortDescription: { text: advisory?.title ?? "The locked version has been yanked" },
    fullDescription: advisory?.description ? { text: advisory.description } : undefined,
    defaultConfiguration: { level: levelOf(finding) },
    help: advisory?.url
      ? { text: `See ${advisory.url}`, markdown: `See <${encodeURI(advisory.url).replaceAll("%25", "%")}>` }
      : undefined,
    properties: {
      tags: ["security", kind === "vulnerability" ? kind : "warning"],
      precision: advisory ? "very-high" : "high",
      "problem.severity": kind === "vulnerability" ? undefined : "warning",
      "security-severity": scoreOf(advisory?.cvss)?.toFixed(1),
    },
  };
}

function resultOf(finding: AuditFinding, uri: string): object {
  const { name, version, place } = finding.package;
  const { advisory, kind } = finding;
  const ruleId = ruleIdOf(finding);
  const text = advisory ? `is affected by ${advisory.id} (${kind}): ${advisory.title}` : "has been yanked";
  const startLine = place ? positionOf(place.file, spanOf(place).start).line : 1;
  return {
    ruleId,
    message: { text: `${name} ${version} ${text}` },
    level: levelOf(finding),
    locations: [{ physicalLocation: { artifactLocation: { uri }, region: { startLine } } }],
    partialFingerprints: { "cargo-audit/advisory-fingerprint": `${ruleId}:${name}:${version}` },
  };
}
