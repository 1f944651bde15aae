import { recordOf, versionsRecordOf } from "../../evidence/advisories/advisory.ts";
import type { AuditFinding, AuditReport, ListedPackage } from "./report.ts";

/** Builds cargo-audit's JSON report, key for key. */
export function jsonOf({ input, database, settings, findings }: AuditReport): object {
  const { advisories, lastCommit } = database;
  const vulnerabilities = findings.filter(({ kind }) => kind === "vulnerability");
  const warningKinds = new Set(findings.map(({ kind }) => kind).filter((kind) => kind !== "vulnerability"));
  return {
    database: {
      "advisory-count": advisories.count(),
      "last-commit": lastCommit?.id ?? null,
      "last-updated": lastCommit ? lastCommit.committedAt.toISOString().replace(".000", "") : null,
    },
    lockfile: { "dependency-count": input.packages.length },
    settings: {
      target_arch: settings.targetArch,
      target_os: settings.targetOs,
      severity: settings.severity ?? null,
      ignore: settings.ignore,
      informational_warnings: settings.informationalWarnings,
    },
    vulnerabilities: {
      found: vulnerabilities.length > 0,
      count: vulnerabilities.length,
      list: vulnerabilities.map(itemOf),
    },
    warnings: Object.fromEntries(
      [...warningKinds].map((kind) => [kind, findings.filter((finding) => finding.kind === kind).map(itemOf)]),
    ),
  };
}

function itemOf({ kind, advisory, package: listed, fails }: AuditFinding): object {
  const record = advisory ? recordOf(advisory) : null;
  const [versions, affected] = [advisory ? versionsRecordOf(advisory) : null, advisory?.affected ?? null];
  return kind === "vulnerability"
    ? { advisory: record, versions, affected, package: packageOf(listed) }
    : { kind, package: packageOf(listed), advisory: record, affected, versions, denied: fails || undefined };
}

function packageOf(listed: ListedPackage): object {
  const { checksum = null, dependencies, replacement } = listed;
  return {
    ...referenceTo(listed),
    checksum,
    dependencies: dependencies.length > 0 ? dependencies.map(referenceTo) : undefined,
    replace: replacement ? referenceTo(replacement) : null,
  };
}

function referenceTo({ name, version, source }: ListedPackage): object {
  const commit = source?.kind === "git" && source.commit ? `#${source.commit}` : "";
  return { name, version, source: source ? source.id + commit : null };
}
