import type { Failure } from "../../base/failure.ts";
import type { FileChange } from "../../base/files/save-file.ts";
import type { TextFile } from "../../base/place.ts";
import { compareLockfiles } from "../../evidence/changes/compare-lockfiles.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import type { CrateChange, LockAccount } from "../../report/update/account.ts";
import { isSettleable, labelOf } from "./goals.ts";
import { newFindings } from "./judge.ts";
import type { Planner } from "./planner.ts";
import type { Snapshot } from "./snapshot.ts";

export interface LockPlan extends LockAccount {
  readonly before: TextFile;
  readonly after: TextFile;
  /** This ended the planning early. */
  readonly failure?: Failure | undefined;
}

export function fileChangesOf({ before, after }: LockPlan): FileChange[] {
  return after.text === before.text ? [] : [{ path: after.path, before: before.text, after: after.text }];
}

/** Describes how `result` differs from the start. `purposes` adds the goals for which a crate, by name, was moved. */
export async function accountOf(
  planner: Planner,
  result: Snapshot,
  purposes: ReadonlyMap<string, readonly string[]> = new Map(),
): Promise<Omit<LockPlan, "left">> {
  const { base, releases } = planner;
  const files = { before: base.file, after: result.file };
  if (result === base) return { ...files, changes: [], cautions: [] };
  const [before, after] = [await planner.check(base), await planner.check(result)];
  const settled = newFindings(before, after).filter(isSettleable);
  const changes = compareLockfiles(base.lockfile, result.lockfile).map(({ kind, name, before, after }): CrateChange => {
    const own = settled.filter(({ subjects = [] }) =>
      subjects.some(({ crate }) => crate.name === name && crate.version === before?.version),
    );
    const settles = [...new Set([...own.map(labelOf), ...(purposes.get(name) ?? [])])];
    const users = result.lockfile.packages.filter(({ dependencies }) => after && dependencies.includes(after));
    const neededBy = kind === "added" ? users.map((user) => user.name) : [];
    return { kind, name, before: versionOf(before), after: versionOf(after), settles, neededBy };
  });
  const undated = result
    .arrivalsSince(base)
    .filter((each) => each.source.kind === "registry" && !releases.releaseOf(each)?.publishedAt);
  const cautions = after.diagnostics
    .filter(({ check, severity, unusedEntry }) => check === "review" && severity === "warning" && !unusedEntry)
    .map(({ message, code }) => `${message} [${code}]`);
  if (undated.length > 0) cautions.push(`the index gives no age for ${undated.map(({ name }) => name).join(", ")}`);
  const { narrowedBy } = planner.judge;
  if (narrowedBy) cautions.push(`other members and features were not checked, since ${narrowedBy.message}`);
  return { ...files, changes, cautions };
}

function versionOf(locked: LockedPackage | undefined): string | undefined {
  return locked?.source?.kind === "git" ? `${locked.version}#${locked.source.commit?.slice(0, 8)}` : locked?.version;
}
