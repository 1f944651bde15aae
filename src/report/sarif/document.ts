import { basename } from "node:path";
import type { TextFile } from "../../base/place.ts";
import { ratingInRecord } from "../../evidence/advisories/advisory.ts";
import { LOWEST_SCORE } from "../../evidence/advisories/cvss/rating.ts";
import { type Diagnostic, needsAttention } from "../../policy/diagnostics/diagnostic.ts";
import { type Fingerprint, fingerprinted } from "../ci/fingerprints.ts";
import { type Anchor, CiRepository } from "../ci/repository.ts";
import { coverageOf, gapsOf } from "../coverage.ts";
import { jsonDocument } from "../json/text.ts";
import { textAt } from "../location.ts";
import type { Report } from "../report.ts";
import { headlineOf } from "../wording.ts";
import { type SarifResult, sarifLog } from "./log.ts";
import { type CodedDiagnostic, isCoded, ruleIdOf, rulesFor } from "./rules.ts";

function uriOf({ path }: Anchor): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

const asciiFiles = new WeakMap<TextFile, boolean>();

function byteRangeOf(anchor: Anchor): { byteOffset: number; byteLength: number } {
  const { file, span } = anchor;
  // Spares counting through a large lockfile for each of thousands of results.
  if (!asciiFiles.has(file)) asciiFiles.set(file, Buffer.byteLength(file.text) === file.text.length);
  const byteOffset = asciiFiles.get(file) ? span.start : Buffer.byteLength(file.text.slice(0, span.start));
  return { byteOffset, byteLength: Buffer.byteLength(textAt(anchor)) };
}

function locationFor(anchor: Anchor): SarifResult["locations"][number] {
  const { start, end, message } = anchor;
  const text = textAt(anchor);
  const extent = { startColumn: start.column, endLine: end.line, endColumn: end.column, snippet: { text } };
  const region = {
    startLine: start.line,
    ...(text && extent),
    ...byteRangeOf(anchor),
    ...(message && { message: { text: message } }),
  };
  return { uri: uriOf(anchor), region };
}

function numbered(key: string, values: readonly string[]): Record<string, string> {
  return Object.fromEntries(values.map((value, index) => [`cargo-deny/${key}${index || ""}`, value]));
}

/** Returns the keys and values that cargo-deny writes. GitHub reads none of them. */
function inheritedFingerprints(
  diagnostic: CodedDiagnostic,
  anchors: readonly Anchor[],
  repository: CiRepository,
): object {
  const crates = diagnostic.subjects?.map(({ crate }) => repository.idOf(crate)) ?? [];
  const places = (crates.length > 0 ? [] : anchors).map((anchor) => {
    const { byteOffset, byteLength } = byteRangeOf(anchor);
    return `${uriOf(anchor)}:${byteOffset}..${byteOffset + byteLength}`;
  });
  return {
    "cargo-deny/advisory-id": diagnostic.advisory?.id,
    "cargo-deny/id": ruleIdOf(diagnostic),
    ...numbered("krate", crates),
    ...numbered("loc", places),
  };
}

/**
 * GitHub knows an alert by its rule, its file and `primaryLocationLineHash`, which the upload computes from the line
 * unless it is given. That serves where the line stands for the finding alone, and such alerts are open under it.
 */
function isKnownByLine({ advisory, identity, subjects = [] }: Diagnostic, { file }: Anchor): boolean {
  const crate = subjects[0]?.crate;
  if (!crate || advisory || identity?.details.length) return false;
  return file.path === crate.lockPlace?.file.path || basename(file.path) === "Cargo.toml";
}

function messageFor(diagnostic: Diagnostic): SarifResult["message"] {
  const { advisory, notes = [] } = diagnostic;
  const text = headlineOf(diagnostic);
  return { text, markdown: advisory && [`## ${text}`, ...notes].join("\n\n") };
}

function resultFor(
  diagnostic: CodedDiagnostic,
  { hash, isRepeat }: Fingerprint,
  repository: CiRepository,
): SarifResult {
  const rating = ratingInRecord(diagnostic.advisory);
  const { severity, isOld, score = rating && LOWEST_SCORE[rating], remedy, workspaces } = diagnostic;
  const anchors = repository.anchorsOf(diagnostic);
  return {
    ruleId: ruleIdOf(diagnostic),
    message: messageFor(diagnostic),
    level: severity,
    locations: anchors.map(locationFor),
    partialFingerprints: {
      ...inheritedFingerprints(diagnostic, anchors, repository),
      primaryLocationLineHash: !isRepeat && isKnownByLine(diagnostic, anchors[0]) ? undefined : hash,
    },
    baselineState: isOld ? "unchanged" : undefined,
    properties:
      (remedy ?? score ?? workspaces) === undefined
        ? undefined
        : { remedy, "security-severity": score?.toFixed(1), workspaces },
  };
}

export function renderSarif(report: Report): string {
  const { diagnostics } = report;
  const repository = new CiRepository(report);
  const findings = diagnostics.filter(isCoded).filter(needsAttention);
  const results = fingerprinted(findings, repository).map(([finding, fingerprint]) =>
    resultFor(finding, fingerprint, repository),
  );
  return jsonDocument(
    sarifLog({
      toolName: "cargo-deny",
      rules: rulesFor(findings),
      columnKind: "unicodeCodePoints",
      results,
      failures: diagnostics.filter(({ check, couldNotCheck }) => !check && couldNotCheck).map(({ message }) => message),
      notifications: gapsOf(report),
      properties: { coverage: coverageOf(report) },
    }),
  );
}
