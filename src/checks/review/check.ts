import { Failure } from "../../base/failure.ts";
import type { BaseProject } from "../../evidence/changes/base.ts";
import { examineChanges } from "../../evidence/changes/examine.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutEntry } from "../../policy/diagnostics/identity.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CheckOptions } from "../check.ts";
import { unusedAcceptances } from "./acceptances.ts";
import { reviewCodes } from "./codes.ts";
import type { ReviewPolicy } from "./config.ts";
import { judgeArrivals } from "./judge.ts";

/** Judges what the lockfile has and the base's had not. Without a base, it finds only the stale acceptances. */
export async function checkReview(
  project: Project,
  policy: ReviewPolicy,
  { base }: CheckOptions,
): Promise<Diagnostic[]> {
  const unused = project.lockfile ? unusedAcceptances(policy.config, project.lockfile) : [];
  if (!base) return unused;
  const findings = judgeArrivals(project, await examineChanges(project, base), policy);
  return [...unreadBase(base), ...[...findings.values()].flat(), ...unused];
}

function unreadBase({ name, lockfile }: BaseProject): Diagnostic[] {
  if (!(lockfile instanceof Failure)) return [];
  return [
    reviewCodes.raise("unread-base", {
      message: `cannot tell which versions '${name}' had, so every crate is judged as a new one`,
      identity: aboutEntry(undefined),
      notes: [lockfile.message],
      remedy: "compare with another revision, or pass `-W unread-base` for the change that brings the lockfile",
    }),
  ];
}
