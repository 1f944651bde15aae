import { Failure, unlessThrown } from "../../base/failure.ts";
import { readTextFile } from "../../base/files/read.ts";
import { memoized } from "../../base/memoize.ts";
import { parseLockfile } from "../../project/cargo/lockfile.ts";
import type { PackageIdSpec } from "../../project/cargo/package-id-spec.ts";
import type { JobContext } from "../check/context.ts";
import { type Plan, planInEach } from "../check/workspaces/plan-each.ts";
import { reachOf } from "../check/workspaces/reach.ts";
import { type SelectedWorkspace, selectWorkspaces } from "../check/workspaces/selection.ts";
import { planUpdate, type Update, type UpdateOptions } from "./update.ts";

/** Works out `deny update` for every workspace that the run covers. A crate that is named moves wherever it is locked. */
export async function planUpdateOfAll(
  context: JobContext,
  { crates, allowRecent, ...options }: UpdateOptions,
): Promise<Plan<Update>> {
  const selection = (await reachOf(context)).isWholeRepository ? await selectWorkspaces(context) : undefined;
  const namedIn = memoized((workspace: SelectedWorkspace) => lockedAmong(crates, workspace));
  const unknown = crates.find((spec) => selection?.workspaces.every((each) => !namedIn(each).includes(spec)));
  if (unknown) {
    throw new Failure(`no lockfile has ${[unknown.name, unknown.version].filter(Boolean).join(" ")}`, {
      remedy: "name a crate that one of the workspaces has locked",
    });
  }
  return planInEach(
    context,
    selection,
    options,
    (own, shared, workspace) =>
      planUpdate(own, { ...shared, crates: workspace ? namedIn(workspace) : crates, allowRecent }),
    (workspace) => crates.length === 0 || namedIn(workspace).length > 0,
  );
}

/** A lockfile that cannot be read may have any of them, and planning then says what is wrong with it. */
function lockedAmong(specs: readonly PackageIdSpec[], { lockfilePath }: SelectedWorkspace): PackageIdSpec[] {
  const packages = unlessThrown(() => parseLockfile(readTextFile(lockfilePath)).packages);
  const begins = (version: string, wanted: string | undefined): boolean =>
    wanted === undefined || version === wanted || [".", "+"].some((next) => version.startsWith(wanted + next));
  return specs.filter(
    (spec) => packages?.some(({ name, version }) => name === spec.name && begins(version, spec.version)) ?? true,
  );
}
