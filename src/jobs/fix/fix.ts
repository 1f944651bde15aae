import type { Environment } from "../../base/environment.ts";
import { Failure, onFailure } from "../../base/failure.ts";
import type { FileChange } from "../../base/files/save-file.ts";
import { InvalidConfig } from "../../policy/config/read.ts";
import { type Diagnostic, needsAttention } from "../../policy/diagnostics/diagnostic.ts";
import type { PackageIdSpec } from "../../project/cargo/package-id-spec.ts";
import type { Report } from "../../report/report.ts";
import type { PolicyRequest } from "../check/load-policy.ts";
import type { ProjectRequest } from "../check/open-project.ts";
import { type RunOptions, wantsAll } from "../check/run-checks.ts";
import type { LockPlan } from "../update/account.ts";
import { isSettleable, labelOf } from "../update/goals.ts";
import { newFindings } from "../update/judge.ts";
import { planSettling } from "../update/settle.ts";
import { Draft } from "./draft.ts";
import { editPolicy } from "./edit-policy.ts";
import { migratePolicy } from "./policy/migrate.ts";
import { prunePolicy } from "./policy/prune.ts";
import { editsIn, type PolicyNote } from "./policy/revision.ts";

export interface FixOptions extends RunOptions {
  /** The findings of these codes and checks may be settled by loosening the policy. */
  readonly loosen: readonly string[];
  /** Duplicates are removed too, where compatible versions can unify them. */
  readonly duplicates: boolean;
  /** These releases may be taken at any age. */
  readonly allowRecent: readonly PackageIdSpec[];
}

export interface Fix extends PolicyFix {
  readonly changes: readonly FileChange[];
  readonly lockfile: LockfileFix;
}

type LockfileFix = Omit<LockPlan, "before" | "after">;

interface PolicyFix {
  readonly edited: readonly PolicyNote[];
  /** These entries seem stale or outdated, but stay. */
  readonly kept: readonly PolicyNote[];
  /** The policy now accepts these findings. */
  readonly accepted: readonly Diagnostic[];
  /** `--loosen` could accept these. */
  readonly acceptable: readonly Diagnostic[];
  /** A check finds this after the changes, or cannot run for this reason. */
  readonly outcome: Report | InvalidConfig;
}

const UNTOUCHED: LockfileFix = { changes: [], cautions: [], left: [] };
/** Each round settles something for good, so this only guards against two rules that undo each other. */
const MAX_ROUNDS = 20;
/** To name one of these in `--loosen` is to want the crate kept. */
const KEPT_IF_LOOSENED = ["banned", "too-recent"];

/**
 * Works out all changes without writing any: migrations, then the lockfile, then the entries that are stale after
 * that, and loosening only for what then remains.
 */
export async function planFix(
  environment: Environment,
  request: ProjectRequest & PolicyRequest,
  options: FixOptions,
): Promise<Fix> {
  const draft = new Draft(environment, request, { ...options, prunes: true });
  const work = draft.policyWork();
  const migration = work && (await migratePolicy(work));
  if (migration) draft.setPolicy(migration.text);
  const migrated = draft.policy;
  const start = await draft.check();

  async function attempt(isExcused: (finding: Diagnostic) => boolean): Promise<Fix> {
    draft.policy = migrated;
    draft.lockfile = undefined;
    const lockfile = start instanceof InvalidConfig ? UNTOUCHED : await fixLockfile(draft, start, options, isExcused);
    const tidied = await tidyPolicy(
      draft,
      lockfile.changes.length > 0 ? await draft.check() : start,
      start,
      lockfile,
      options,
    );
    const edited = [...(migration?.changed ?? []), ...tidied.edited];
    return {
      ...tidied,
      edited,
      kept: [...(migration?.kept ?? []), ...tidied.kept],
      lockfile,
      changes: draft.changes(),
    };
  }

  // An update can make an entry stale, which a strict policy calls an error. That is fine only if the entry then goes.
  let hasExcused = false;
  const fix = await attempt((finding) => {
    const isOurs = migrated !== undefined && editsIn(migrated, finding).some(({ kind }) => kind === "remove");
    const isPruned = isOurs && !(start instanceof InvalidConfig) && isCovered(finding, start, options);
    hasExcused ||= isPruned;
    return isPruned;
  });
  if (!hasExcused || start instanceof InvalidConfig || fix.outcome instanceof InvalidConfig) return fix;
  return newFindings(fix.outcome, start).some(({ severity }) => severity === "error") ? attempt(() => false) : fix;
}

/** Without a base the review has no verdict, and so no statistics, but it does find stale acceptances. */
function isCovered({ check }: Diagnostic, { stats }: Report, { checks = [] }: RunOptions): boolean {
  return check === "review" ? wantsAll(checks) || checks.includes(check) : stats.some((ran) => ran.check === check);
}

async function fixLockfile(
  draft: Draft,
  report: Report,
  { duplicates, allowRecent, loosen }: FixOptions,
  isExcused: (finding: Diagnostic) => boolean,
): Promise<LockfileFix> {
  const { environment, request, options } = draft;
  const isAsked = (finding: Diagnostic): boolean =>
    report.stats.some(({ check }) => check === finding.check) &&
    !(KEPT_IF_LOOSENED.includes(finding.code ?? "") && isNamedIn(loosen, finding));
  const wanted = report.diagnostics.filter((finding) => isSettleable(finding) && isAsked(finding));
  if (wanted.length === 0 && !duplicates) return UNTOUCHED;
  if (request.locked || request.metadataPath !== undefined) {
    return { ...UNTOUCHED, failure: new Failure("--locked, --frozen and --metadata-path forbid an update") };
  }
  const work = { environment, request, options, loaded: await draft.loadPolicy(), allowRecent, isExcused };
  const plan = await planSettling(work, { isAsked, duplicates }).catch(onFailure((failure) => failure));
  if (plan instanceof Failure) return { ...UNTOUCHED, failure: plan };
  draft.lockfile = plan;
  return plan;
}

async function tidyPolicy(
  draft: Draft,
  checked: Report | InvalidConfig,
  before: Report | InvalidConfig,
  lockfile: LockfileFix,
  { loosen }: FixOptions,
): Promise<PolicyFix> {
  const [edited, accepted]: [PolicyNote[], Diagnostic[]] = [[], []];
  let kept: readonly PolicyNote[] = [];
  let outcome = checked;
  for (let round = 0; round < MAX_ROUNDS && !(outcome instanceof InvalidConfig); round++) {
    const work = draft.policyWork();
    const pruning = work && (await prunePolicy(work, outcome, { isWaiting: isWaiting(lockfile), before }));
    kept = pruning?.kept ?? [];
    if (pruning && draft.setPolicy(pruning.text)) edited.push(...pruning.changed);
    else {
      const named = acceptableIn(outcome, lockfile).filter((finding) => isNamedIn(loosen, finding));
      const additions = named.map(({ edits = [] }) => edits.filter((edit) => edit.kind === "append"));
      if (!draft.setPolicy(editPolicy(draft.policy?.text ?? "", additions))) break;
      accepted.push(...named);
    }
    outcome = await draft.check();
  }
  return { edited, kept, accepted, acceptable: acceptableIn(outcome, lockfile), outcome };
}

/** Tells whether an update has yet to happen, once the user has mended or decided something. */
function isWaiting({ failure, left }: LockfileFix): boolean {
  return failure !== undefined || left.some(({ reasons }) => reasons.some(({ advice }) => advice !== undefined));
}

/** A finding that an update may settle is accepted only once that has been tried. */
function acceptableIn(outcome: Report | InvalidConfig, { left }: LockfileFix): Diagnostic[] {
  const isLeft = (finding: Diagnostic): boolean =>
    left.some(({ name, label }) => name === finding.subjects?.[0]?.crate.name && label === labelOf(finding));
  return outcome.diagnostics.filter(needsAttention).filter((finding) => {
    const kinds = (finding.edits ?? []).map(({ kind }) => kind);
    return kinds.includes("append") && (!kinds.includes("update") || isLeft(finding));
  });
}

function isNamedIn(names: readonly string[], { code, check }: Diagnostic): boolean {
  return names.some((name) => name === code || name === check);
}
