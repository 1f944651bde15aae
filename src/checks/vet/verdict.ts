import type { Node } from "../../evidence/audits/graph/node.ts";
import { policyKeyProblems } from "../../evidence/audits/policy/policy-keys.ts";
import { evidentStandIns } from "../../evidence/audits/policy/stand-ins.ts";
import type { IdentifiedProblem } from "../../evidence/audits/problem.ts";
import { describeGrant, describeViolation } from "../../evidence/audits/resolver/describe.ts";
import { overlookedViolations, resolve, type VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import { inspectLayout, mayVoidRule, unknownKeyProblems } from "../../evidence/audits/store/layout.ts";
import type { Audit, Exemption, Store } from "../../evidence/audits/store/model.ts";
import { type StoreOnDisk, staleLockProblems } from "../../evidence/audits/store/open.ts";
import { type Severity, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { stated } from "../../policy/diagnostics/identity.ts";
import type { vetCodes } from "./codes.ts";
import type { VetConfig } from "./config.ts";
import { unvettedPackages } from "./unvetted.ts";

export interface VetQuestion {
  /** These are all packages of the workspace, with all features and on all platforms. */
  readonly nodes: readonly Node[];
  readonly disk: StoreOnDisk;
  /** The files must then be in the standard layout. */
  readonly isLocked: boolean;
  /** This store has today's imports and publishers, if those were fetched in place of imports.lock. */
  readonly fetched?: Store | undefined;
  /** Only these packages need audits, if a filter leaves fewer than all. */
  readonly filtered?: readonly Node[];
  /** A deny.toml sets these in place of the usual levels. */
  readonly levels?: Partial<Pick<VetConfig, "layout" | "patched">>;
}

export interface VetFinding extends IdentifiedProblem {
  readonly code: Parameters<typeof vetCodes.raise>[0];
  readonly severity: Severity;
}

/** Gives the verdict of `deny vet` and `deny check vet`: a store passes if none of the findings is an error. */
export function judgeStore(question: VetQuestion): { verdict: VetVerdict; findings: VetFinding[] } {
  const { nodes, disk, isLocked, fetched, filtered = nodes, levels: { layout, patched = "deny" } = {} } = question;
  const store = fetched ?? disk.store;
  const verdict = resolve(filtered, store);
  const { irregular = [], dated = [] } = isLocked ? inspectLayout(disk) : {};
  const standIns = evidentStandIns(nodes, disk.store);
  const patchedCopies = standIns.filter(({ node }) => node?.override);
  const namesakes = standIns.filter(({ node }) => !node?.override);
  // An older store is held to the rules of its day, until a run that fetches rewrites it in today's format.
  const followsOlderRules = disk.isOlder && !fetched;
  const harmful = disk.unknownKeys.filter((key) => !followsOlderRules && mayVoidRule(key));
  const harmless = disk.unknownKeys.filter((key) => !harmful.includes(key));
  const at = (
    level: VetConfig["patched"],
    code: VetFinding["code"],
    problems: readonly IdentifiedProblem[],
  ): VetFinding[] => problems.map((problem) => ({ ...problem, code, severity: severityOf(level) }));
  const findings = [
    // A misspelt key can void a policy, so no setting about the layout excuses it.
    ...at("deny", "store-layout", unknownKeyProblems({ unknownKeys: harmful })),
    ...at(layout ?? "warn", "store-layout", unknownKeyProblems({ unknownKeys: harmless })),
    ...at(layout ?? "deny", "store-layout", irregular),
    ...at(layout ?? "warn", "store-layout", dated),
    ...at("deny", "imports-outdated", fetched ? [] : staleLockProblems(disk)),
    ...at(followsOlderRules ? "warn" : "deny", "policy-mismatch", policyKeyProblems(nodes, store.config.policies)),
    ...at(patched, "patched-unvetted", patchedCopies),
    ...at("warn", "namesake-unvetted", namesakes),
    ...at("deny", "violation-conflict", conflictFindings(verdict)),
    ...at("warn", "violation-overlooked", overlookedViolations(verdict, store)),
    ...at("deny", "unvetted", unvettedPackages(verdict)),
  ];
  return { verdict, findings };
}

/** Conflicts belong to a name, so each is reported once, with the first version in use. */
function conflictFindings({ assessments }: VetVerdict): IdentifiedProblem[] {
  return assessments
    .filter(({ node }, index) => assessments[index - 1]?.node.name !== node.name)
    .flatMap(({ node, conflicts }) =>
      conflicts.map(({ violation, grant }) => ({
        message: `${node.name}: ${describeGrant(grant)} conflicts with ${describeViolation(violation)}`,
        place: grant.entry.place,
        related: violation.entry.place && { place: violation.entry.place, message: "the violation" },
        notes: violation.entry.notes === undefined ? [] : [violation.entry.notes],
        remedy: "move to a version outside the violation, and remove or exclude the entry that is wrong",
        node,
        details: [violation.entry.versions, violation.origin ?? "", grant.origin ?? "", ...versionsOf(grant.entry)],
        facts: grant.entry.criteria.map((name) => stated([name], `the entry grants ${name}`)),
      })),
    );
}

function versionsOf(entry: Audit | Exemption): string[] {
  return "version" in entry ? [entry.version] : [entry.from ?? "", entry.to];
}
