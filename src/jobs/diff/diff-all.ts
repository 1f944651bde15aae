import { existsSync } from "node:fs";
import { join } from "node:path";
import { groupBy } from "../../base/group-by.ts";
import type { CheckOptions } from "../../checks/check.ts";
import type { BuildTimeDiff } from "../../report/diff/build-time-code.ts";
import type { LockfileDiff } from "../../report/diff/model.ts";
import { workspaceTitle } from "../../report/wording.ts";
import type { JobContext } from "../check/context.ts";
import { lockedFoldersAt } from "../check/since/revision.ts";
import { failureIn, inEach } from "../check/workspaces/each.ts";
import { selectWorkspaces, type WorkspaceSelection } from "../check/workspaces/selection.ts";
import { AbsentCrate } from "./build-time-code.ts";
import { diff, diffCrate, inReadingOrder } from "./diff.ts";

/** Describes the change in all workspaces as one. A change that several share is listed once, and names them. */
export async function diffSelection(
  selection: WorkspaceSelection,
  base: string,
  options: CheckOptions,
): Promise<LockfileDiff> {
  const shared = { openDatabases: new Map(), ...options };
  const { done, failed } = await inEach(selection.workspaces, ({ context }) => diff(context, base, shared));
  const all = done.flatMap(({ name, result }) => result.crates.map((crate) => ({ name, crate })));
  const alike = groupBy(all, ({ crate }) => JSON.stringify({ ...crate, cause: undefined }));
  const crates = [...alike.values()].flatMap((group) =>
    group[0] ? { ...group[0].crate, workspaces: group.map(({ name }) => name) } : [],
  );
  const unchecked = [...selection.unusable, ...failed];
  const gaps = groupBy(
    done.flatMap(({ name, result }) => result.notChecked.map((gap) => ({ name, gap }))),
    ({ gap }) => gap,
  );
  const notChecked = [
    ...unchecked.map(({ name, failure }) => `${workspaceTitle(name)}, since ${failure.message}`),
    ...[...gaps].map(([gap, group]) => `${gap} (in ${group.map(({ name }) => name).join(", ")})`),
  ];
  const workspaces = { unchecked: unchecked.map(({ name }) => name), gone: await goneFrom(selection) };
  return { base, crates: inReadingOrder(crates), notChecked, workspaces };
}

export async function diffAll(context: JobContext, base: string, options: CheckOptions): Promise<LockfileDiff> {
  return diffSelection(await selectWorkspaces(context, base), base, options);
}

/** The code of a crate is shown whole or not at all, so a workspace that cannot be read ends the run. */
export async function diffCrateInAll(context: JobContext, base: string, name: string): Promise<BuildTimeDiff> {
  const { workspaces, unusable } = await selectWorkspaces(context, base);
  const { done, failed } = await inEach(workspaces, (workspace) => diffCrate(workspace.context, base, name));
  const blind = [...unusable, ...failed].find(({ failure }) => !(failure instanceof AbsentCrate));
  if (blind) throw failureIn(blind);
  if (done.length === 0 && failed[0]) throw failed[0].failure;
  const alike = groupBy(
    done.flatMap(({ result }) => result.versions),
    (version) => JSON.stringify(version),
  );
  return { name, base, versions: [...alike.values()].flatMap((group) => group.slice(0, 1)) };
}

/** Names the folders that had a lockfile at the revision, and have no manifest today. */
async function goneFrom({ revision }: WorkspaceSelection): Promise<string[]> {
  if (!revision) return [];
  const folders = await lockedFoldersAt(revision);
  return folders.filter((folder) => !existsSync(join(revision.repository.root, folder, "Cargo.toml")));
}
