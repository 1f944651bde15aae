import { kindOf, recordOf, versionsRecordOf } from "../../evidence/advisories/advisory.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CheckOptions } from "../check.ts";
import type { AdvisoriesConfig } from "./config.ts";
import { readDatabases } from "./databases.ts";
import { findMatches, type Match } from "./matches.ts";

const WARNING_KINDS = ["notice", "unmaintained", "unsound"] as const;

/** `--audit-compatible-output` has one report per database, which includes ignored and out-of-scope advisories. */
export async function auditCompatibleReports(
  project: Project,
  config: AdvisoriesConfig,
  options: CheckOptions,
): Promise<object[]> {
  const found = await readDatabases(project, config, options, (databases) => {
    // With OSV on, one flaw may be in several databases, so they share a report.
    const groups = databases.some(({ isOsv }) => isOsv) ? [databases] : databases.map((database) => [database]);
    return groups.map((group) =>
      findMatches(project.graph, group, false).filter(({ advisory }) => !advisory.withdrawn),
    );
  });
  return found.map((matches) => {
    const itemsOf = (kind: string): object[] => matches.filter(({ advisory }) => kindOf(advisory) === kind).map(itemOf);
    const warnings = WARNING_KINDS.map((kind) => [kind, itemsOf(kind).map((item) => ({ ...item, kind }))] as const);
    return {
      lockfile: { "dependency-count": project.graph.crates.length },
      settings: {
        ignore: config.ignore.advisories.map(({ id }) => id).sort(),
        informational_warnings: WARNING_KINDS,
        severity: null,
        target_arch: [],
        target_os: [],
      },
      vulnerabilities: itemsOf("vulnerability"),
      warnings: Object.fromEntries(warnings.filter(([, items]) => items.length > 0)),
    };
  });
}

function itemOf({ advisory, crate }: Match): object {
  const { checksum = null, name, source, version } = crate;
  return {
    advisory: recordOf(advisory),
    affected: advisory.affected ?? null,
    package: { checksum, dependencies: [], name, replace: null, source: source.id, version },
    versions: versionsRecordOf(advisory),
  };
}
