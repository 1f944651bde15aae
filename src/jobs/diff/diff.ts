import { dirname } from "node:path";
import { Failure } from "../../base/failure.ts";
import { compareText } from "../../base/ordering.ts";
import type { CheckOptions } from "../../checks/check.ts";
import type { Policy } from "../../checks/policy.ts";
import { type PolicyOptions, reviewPolicyOf } from "../../checks/registry.ts";
import { judgeArrivals } from "../../checks/review/judge.ts";
import { originOf } from "../../checks/review/origin.ts";
import type { BaseProject } from "../../evidence/changes/base.ts";
import { causesOf } from "../../evidence/changes/causes.ts";
import { contentIdOf, type LockChange } from "../../evidence/changes/compare-lockfiles.ts";
import { examineChanges } from "../../evidence/changes/examine.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import type { Project } from "../../project/graph/project.ts";
import type { BuildTimeDiff } from "../../report/diff/build-time-code.ts";
import { ATTENTIONS, type CrateDiff, type DiffSide, type LockfileDiff } from "../../report/diff/model.ts";
import type { JobContext } from "../check/context.ts";
import { projectOf } from "../check/context.ts";
import { findPolicyFile, readPolicy } from "../check/load-policy.ts";
import { baseAt, policyAt } from "../check/since/review-base.ts";
import { findRevision } from "../check/since/revision.ts";
import { compareAdvisories } from "./advisories.ts";
import { compareBuildTimeCode } from "./build-time-code.ts";
import { describeArrivals } from "./details.ts";

/** Does the work of `deny diff`. */
export async function diff(context: JobContext, revision: string, options: CheckOptions): Promise<LockfileDiff> {
  const { project, policy, base, earlierPolicy } = await openBothSides(context, revision, options);
  const comparison = await examineChanges(project, base);
  const findings = judgeArrivals(project, comparison, reviewPolicyOf(policy, earlierPolicy));
  const [advisories, details] = await Promise.all([
    compareAdvisories(project, policy.advisories, options, comparison.changes),
    describeArrivals(project, policy, comparison, findings),
  ]);
  const crates = [...causesOf(comparison)].map(([change, cause]): CrateDiff => {
    const crate = {
      before: sideOf(change.before),
      after: sideOf(change.after),
      advisories: (advisories instanceof Failure ? undefined : advisories.get(change)) ?? { cleared: [], brought: [] },
      details: (change.after && details.get(change.after)) ?? null,
    };
    return { name: change.name, change: change.kind, cause, attention: attentionOf(change, crate), ...crate };
  });
  const notChecked = [
    ...(base.lockfile instanceof Failure ? [`the versions at ${base.name}, since ${base.lockfile.message}`] : []),
    ...(advisories instanceof Failure ? [`advisories, since ${advisories.message}`] : []),
  ];
  return { base: base.name, crates: inReadingOrder(crates), notChecked };
}

/** Does the work of `deny diff --crate`. */
export async function diffCrate(context: JobContext, revision: string, name: string): Promise<BuildTimeDiff> {
  const { project, base } = await openBothSides(context, revision, {});
  return compareBuildTimeCode(project, base, name);
}

async function openBothSides(context: JobContext, name: string, { refresh }: CheckOptions): Promise<BothSides> {
  const { environment } = context;
  const request = context.request();
  const revision = request.revision ?? (await findRevision(environment, dirname(request.manifestPath), name));
  const loaded = await readPolicy(environment, request, findPolicyFile(environment, request));
  const project = await projectOf(context, loaded.policy, { refreshInterval: refresh ? 0 : undefined });
  const earlierPolicy = await policyAt(environment, revision, request, loaded);
  return { project, policy: loaded.policy, base: await baseAt(revision, project, request), earlierPolicy };
}

interface BothSides extends Pick<PolicyOptions, "earlierPolicy"> {
  readonly project: Project;
  readonly policy: Policy;
  readonly base: BaseProject;
}

function sideOf(locked: LockedPackage | undefined): DiffSide | null {
  return locked ? { version: locked.version, source: originOf(locked), checksum: contentIdOf(locked) ?? null } : null;
}

function attentionOf(
  { kind }: LockChange,
  { advisories, details }: Pick<CrateDiff, "advisories" | "details">,
): CrateDiff["attention"] {
  const { findings = [], executables = [], buildTime, license, age } = details ?? {};
  const severities = findings.map(({ severity }) => severity);
  if (severities.includes("error")) return "error";
  if (severities.includes("warning")) return "warning";
  const reasons = [
    findings.length > 0 || advisories.brought.length > 0,
    kind === "moved" || kind === "downgraded",
    license?.isChanged || age?.isYanked,
    buildTime?.newRoles.length || buildTime?.reaches.some(({ isNew }) => isNew),
    executables.some(({ isNew, format }) => isNew && format !== "archive"),
  ];
  return reasons.some(Boolean) ? "look" : "routine";
}

/** A cause stands where its most urgent crate does, and leads its own group. */
export function inReadingOrder(crates: readonly CrateDiff[]): CrateDiff[] {
  const rankOf = ({ attention }: CrateDiff): number => ATTENTIONS.indexOf(attention);
  const ranks = new Map<string, number>();
  for (const crate of crates) ranks.set(crate.cause, Math.min(ranks.get(crate.cause) ?? Infinity, rankOf(crate)));
  const groupRankOf = (crate: CrateDiff): number =>
    crate.attention === "routine" ? ATTENTIONS.length : (ranks.get(crate.cause) ?? 0);
  return crates.toSorted(
    (a, b) =>
      groupRankOf(a) - groupRankOf(b) ||
      compareText(a.cause, b.cause) ||
      Number(b.name === b.cause) - Number(a.name === a.cause) ||
      rankOf(a) - rankOf(b),
  );
}
