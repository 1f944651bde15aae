import { Failure, unlessThrown } from "../../base/failure.ts";
import { readTextFile } from "../../base/files/read.ts";
import type { FileChange } from "../../base/files/save-file.ts";
import { parseLockfile } from "../../project/cargo/lockfile.ts";
import type { PackageIdSpec } from "../../project/cargo/package-id-spec.ts";
import type { JobContext } from "../check/context.ts";
import { planInEach, type RepositoryPlan } from "../check/workspaces/plan-each.ts";
import { type SelectedWorkspace, selectWorkspaces } from "../check/workspaces/selection.ts";
import { fileChangesOf } from "./account.ts";
import { planUpdate, type Update, type UpdateOptions } from "./update.ts";

export interface WorkspaceUpdate {
  /** It is absent if the workspace has none of the crates that were named. */
  readonly update?: Update;
  readonly changes: readonly FileChange[];
}

/** Works out `deny update` for every workspace of the repository. A crate that is named moves wherever it is locked. */
export async function planUpdateOfAll(
  context: JobContext,
  { crates, allowRecent, ...options }: UpdateOptions,
): Promise<RepositoryPlan<WorkspaceUpdate>> {
  const selection = await selectWorkspaces(context);
  const locked = new Map(selection.workspaces.map((workspace) => [workspace, lockedAmong(crates, workspace)]));
  const unknown = crates.find((spec) => ![...locked.values()].some((specs) => specs.includes(spec)));
  if (unknown) {
    throw new Failure(`no lockfile has ${[unknown.name, unknown.version].filter(Boolean).join(" ")}`, {
      remedy: "name a crate that one of the workspaces has locked",
    });
  }
  return planInEach(context, selection, options, async (own, shared, workspace): Promise<WorkspaceUpdate> => {
    const named = locked.get(workspace) ?? [];
    if (crates.length > 0 && named.length === 0) return { changes: [] };
    const update = await planUpdate(own, { ...shared, crates: named, allowRecent });
    return { update, changes: fileChangesOf(update) };
  });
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
