import type { Failure } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import type { TextFile } from "../../base/place.ts";
import { compareLockfiles } from "../../evidence/changes/compare-lockfiles.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { CrateChange, LockAccount } from "../../report/update/account.ts";
import { isSettleable, labelOf } from "./goals.ts";
import { newFindings } from "./judge.ts";
import type { Planner } from "./planner.ts";
import { keyOf, type LockfileSnapshot } from "./snapshot.ts";

export interface LockPlan extends LockAccount {
  readonly before: TextFile;
  readonly after: TextFile;
  /** This ended the planning early. */
  readonly failure?: Failure | undefined;
}

/** Describes how `result` differs from the start. `purposes` adds the goals for which a crate, by name, was moved. */
export async function accountOf(
  planner: Planner,
  result: LockfileSnapshot,
  purposes: ReadonlyMap<string, readonly string[]> = new Map(),
): Promise<Omit<LockPlan, "left">> {
  const { base, releases } = planner;
  const files = { before: base.file, after: result.file };
  if (result === base) return { ...files, changes: [], cautions: [] };
  const [before, after] = [await planner.check(base), await planner.check(result)];
  const settled = newFindings(before, after).filter(isSettleable);
  const settledBy = (name: string, version: string | undefined): string[] => {
    const own = settled.filter(({ subjects = [] }) =>
      subjects.some(({ crate }) => crate.name === name && crate.version === version),
    );
    return [...new Set([...own.map(labelOf), ...(purposes.get(name) ?? [])])];
  };
  const moves = compareLockfiles(base.lockfile, result.lockfile).map(({ kind, name, before, after }): CrateChange => {
    const settles = settledBy(name, before?.version);
    const users = result.lockfile.packages.filter(({ dependencies }) => after && dependencies.includes(after));
    const neededBy = kind === "added" ? users.map((user) => user.name) : [];
    return { kind, name, before: versionOf(before), after: versionOf(after), settles, neededBy };
  });
  const switches = switchesBetween(base, result).map((each) => ({
    ...each,
    settles: settledBy(each.name, each.before),
  }));
  const changes = [...moves, ...switches].sort((a, b) => compareText(a.name, b.name));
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

/** A dependent may turn from one locked version to another, which changes what is built and no entry's version. */
function switchesBetween(base: LockfileSnapshot, result: LockfileSnapshot): Omit<CrateChange, "settles">[] {
  const switches = result.packages.flatMap((user) => {
    const now = user.links.map(({ to }) => to);
    const earlier = base.find(user)?.links.flatMap(({ to }) => result.find(to) ?? []) ?? [];
    return now
      .filter((to) => base.find(to) && !earlier.includes(to))
      .flatMap((to) => {
        const from = earlier.find((each) => each.name === to.name && !now.includes(each));
        return from ? { user: user.name, from, to } : [];
      });
  });
  return [...groupBy(switches, ({ from, to }) => `${keyOf(from)} ${keyOf(to)}`).values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ from, to }) => ({
      kind: compareVersions(to.version, from.version) < 0 ? "downgraded" : "upgraded",
      name: to.name,
      before: from.version,
      after: to.version,
      neededBy: [],
      onlyIn: [...new Set(alike.map(({ user }) => user))],
    })),
  );
}

function versionOf(locked: LockedPackage | undefined): string | undefined {
  return locked?.source?.kind === "git" ? `${locked.version}#${locked.source.commit?.slice(0, 8)}` : locked?.version;
}
