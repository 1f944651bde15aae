import type { Environment } from "../../base/environment.ts";
import type { FileChange } from "../../base/files/save-file.ts";
import { InvalidConfig } from "../../policy/config/read.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Report } from "../../report/report.ts";
import type { PolicyRequest } from "../check/load-policy.ts";
import type { ProjectRequest } from "../check/open-project.ts";
import type { RunOptions } from "../check/run-checks.ts";
import { Draft, openFindings } from "./draft.ts";
import { staleEntries } from "./stale-entries.ts";
import { makeUpdates } from "./updates.ts";

export interface FixOptions extends RunOptions {
  /** The codes and checks whose findings may be settled by loosening the policy. */
  readonly loosen: readonly string[];
}

export interface Fix {
  readonly changes: readonly FileChange[];
  /** The diagnostics that the changes answer. */
  readonly settled: readonly Diagnostic[];
  /** Those about entries that stay, since another member or feature needs them. */
  readonly kept: readonly Diagnostic[];
  /** What a check finds after the changes, or why none can run. */
  readonly outcome: Report | InvalidConfig;
}

/** Each round settles something for good, so this only guards against two rules that undo each other. */
const MAX_ROUNDS = 20;

/**
 * Works out all changes without writing any, and checks again after each kind: migrations, then updates, then the
 * entries that are stale after those, and loosening only for what then remains.
 */
export async function planFix(
  environment: Environment,
  request: ProjectRequest & PolicyRequest,
  options: FixOptions,
): Promise<Fix> {
  const draft = new Draft(environment, request, { ...options, prunes: true });
  const attempted = new Set<string>();
  let kept: readonly Diagnostic[] = [];

  async function improve(outcome: Report | InvalidConfig): Promise<boolean> {
    const open = openFindings(outcome);
    const aboutPolicy = open.filter(({ check }) => !check);
    if (draft.editPolicy(aboutPolicy, ({ kind }) => kind !== "append")) return true;
    if (outcome instanceof InvalidConfig) return false;
    if (await makeUpdates(draft, outcome, attempted)) return true;
    const { removable, neededElsewhere } = await staleEntries(draft, outcome);
    kept = neededElsewhere;
    if (draft.editPolicy(removable, ({ kind }) => kind === "remove")) return true;
    const accepted = open.filter(({ code, check }) => options.loosen.some((name) => name === code || name === check));
    return draft.editPolicy(accepted, ({ kind }) => kind === "append");
  }

  let outcome = await draft.check();
  for (let round = 0; round < MAX_ROUNDS && (await improve(outcome)); round++) outcome = await draft.check();
  return { changes: draft.changes(), settled: draft.settled, kept, outcome };
}
