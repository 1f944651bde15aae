import { type Advisory, describeSeverity, pageOf, remarksOnRecords } from "../../evidence/advisories/advisory.ts";
import { reachesAbove } from "../../evidence/advisories/ranges.ts";
import { parseRequirement, satisfies } from "../../project/cargo/requirement.ts";
import { parseVersion } from "../../project/cargo/version.ts";
import { safeLine } from "../terminal/safe-text.ts";
import type { Styles } from "../terminal/styles.ts";
import { drawTree, treeRows } from "../tree.ts";
import { counted } from "../wording.ts";
import type { AuditFinding, AuditInput, AuditReport, ListedPackage } from "./report.ts";

type Row = readonly [label: string, value: string | undefined];

/** Writes a block of labelled lines per finding. The labels are cargo-audit's, since scripts search for them. */
export function textOf({ findings, input, settings }: AuditReport, styles: Styles): string {
  const dependents = settings.showsTrees ? dependentsIn(input.packages) : undefined;
  const drawn = new Set<ListedPackage>();
  const blocks = findings.map((finding) => {
    const paint = finding.fails ? styles.error : styles.warning;
    const lines = rowsOf(finding, input).flatMap(([label, value]) =>
      value ? [`${paint(`${label}:`.padEnd(10))} ${safeLine(value)}`] : [],
    );
    const tree = dependents && !drawn.has(finding.package) ? invertedTree(finding.package, dependents) : undefined;
    drawn.add(finding.package);
    return `${[...lines, ...(tree ? [paint("Dependency tree:"), ...tree.map(safeLine)] : [])].join("\n")}\n\n`;
  });
  return blocks.join("");
}

function rowsOf({ kind, package: listed, advisory }: AuditFinding, input: AuditInput): Row[] {
  const rows: Row[] = [
    ["Crate", listed.name],
    ["Version", listed.version],
    ["Warning", kind === "vulnerability" ? undefined : kind],
  ];
  if (!advisory) return rows;
  const { id, title, date, url, license, aliases, records } = advisory;
  return rows.concat([
    ["Title", title],
    ["Date", date],
    ["ID", id],
    ["Aliases", records && aliases.join(", ")],
    ["Note", remarksOnRecords(advisory, listed.version).join(". ")],
    // That license asks for a link to the original.
    ["URL", license === "CC-BY-4.0" ? (url ?? pageOf(id)) : (pageOf(id) ?? url)],
    ["Severity", describeSeverity(advisory)],
    ["Solution", solutionOf(advisory, listed)],
    ["Affected", input.functionsAmong?.(affectedFunctions(advisory, listed)).join(", ")],
  ]);
}

function solutionOf({ versions }: Advisory, { version }: ListedPackage): string {
  if (versions.patched.length > 0) return `Upgrade to ${versions.patched.join(" OR ")} (patched)`;
  const later = versions.unaffected.filter((requirement) => reachesAbove(parseVersion(version), requirement));
  return later.length > 0 ? `Upgrade to ${later.join(" OR ")} (unaffected)` : "No fixed version has been released";
}

function affectedFunctions({ affected }: Advisory, { version }: ListedPackage): string[] {
  return Object.entries(affected?.functions ?? {})
    .filter(([, requirements]) => requirements.some((text) => satisfies(parseVersion(version), parseRequirement(text))))
    .map(([path]) => path);
}

/** Gives the closing lines, each with its level. */
export function summaryOf({ findings, input }: AuditReport): { level: "error" | "warn"; text: string }[] {
  const vulnerabilities = findings.filter(({ kind }) => kind === "vulnerability").length;
  const failing = findings.filter(({ fails }) => fails).length;
  const lines = [
    {
      level: "error",
      count: vulnerabilities,
      what: `${vulnerabilities} ${vulnerabilities === 1 ? "vulnerability" : "vulnerabilities"}`,
    },
    { level: "error", count: failing - vulnerabilities, what: counted(failing - vulnerabilities, "denied warning") },
    { level: "warn", count: findings.length - failing, what: counted(findings.length - failing, "allowed warning") },
  ] as const;
  return lines
    .filter(({ count }) => count > 0)
    .map(({ level, what }) => ({ level, text: `${what} found in ${input.path}` }));
}

const DEEPEST_INDENT = 41;

type Dependents = ReadonlyMap<ListedPackage, readonly ListedPackage[]>;

function dependentsIn(packages: readonly ListedPackage[]): Dependents {
  const dependents = new Map(packages.map((listed): [ListedPackage, ListedPackage[]] => [listed, []]));
  for (const listed of packages) for (const dependency of listed.dependencies) dependents.get(dependency)?.push(listed);
  return dependents;
}

/** Draws all that leads to a package. A package's own dependents are listed at its first mention only. */
function invertedTree(top: ListedPackage, dependents: Dependents): string[] {
  const visited = new Set<ListedPackage>();
  const rows = treeRows(top, (listed) => {
    if (visited.has(listed)) return "repeat";
    visited.add(listed);
    return dependents.get(listed) ?? [];
  });
  return drawTree(rows, DEEPEST_INDENT, ({ node }) => `${node.name} ${node.version}`);
}
