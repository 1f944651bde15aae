import { dirname, relative } from "node:path";
import { Failure, onFailure } from "../../../base/failure.ts";
import { isInside, realPathOf } from "../../../base/files/paths.ts";
import type { TextFile } from "../../../base/place.ts";
import { discover, scopeOf } from "../../../policy/config/discover.ts";
import { localBasesOf } from "../../../policy/config/local-bases.ts";
import { workspaceFilter } from "../../../policy/config/workspaces.ts";
import { loadCargoConfig } from "../../../project/cargo/config.ts";
import type { Dependency } from "../../../project/cargo/package.ts";
import { loadWorkspace, type Workspace } from "../../../project/cargo/workspace.ts";
import { nameFrom, repositoryRootOf } from "../../../project/repository/layout.ts";
import type { PolicyRequest } from "../../check/load-policy.ts";
import type { ProjectRequest } from "../../check/open-project.ts";
import { type GovernedWorkspace, policiesReaching, repositoryWorkspaces } from "../../check/repository-workspaces.ts";
import { workspacesConfigOf } from "../../check/workspaces/selection.ts";
import type { PolicyWork } from "./revision.ts";

/** This is one way to run `deny check` that reads the policy. */
export interface GovernedRun {
  /** This names the run to the user. */
  readonly name: string;
  readonly request: ProjectRequest & PolicyRequest;
  /** This is the policy itself, or one that extends it. */
  readonly file: TextFile;
}

const WIDEST = { workspace: true, allFeatures: true };

/**
 * Lists the runs that stand for every use of a policy: the one asked for, and each workspace that the file governs,
 * both plainly and with all members and features. Throws a Failure that says why, if there may be others.
 */
export async function governedRuns(work: PolicyWork): Promise<GovernedRun[]> {
  const { environment, request, policy, lockfile } = work;
  const { manifestPath, offline } = request;
  const own = await loadWorkspace(manifestPath, loadCargoConfig(environment, dirname(manifestPath)));
  const top = topOfSearch(own, policy);
  const { workspaces, unread } = await repositoryWorkspaces(environment, top);
  const shown = (path: string): string => nameFrom(environment.cwd, path);

  // What the policy leaves out casts no doubt, though it keeps the entries that it is known to use.
  const config = await workspacesConfigOf(environment, request, top).catch(onFailure(() => undefined));
  const isWanted = await workspaceFilter(config);
  const blind = unread
    .filter(({ directory }) => isWanted(nameFrom(top, directory)))
    .find(({ directory }) => mayRead(directory, policy) || request.configPath !== undefined);
  if (blind) throw new Failure(`${shown(blind.directory)} cannot be read: ${blind.failure.message}`);

  // A file that only --config names may be given to any workspace that has no other policy than this one has.
  const usual = request.configPath === undefined ? policy : discover(own.directory, "deny.toml");
  const starts = workspaces.flatMap((workspace) => {
    const reaching = policiesReaching(workspace, policy.path).map((each) => ({ workspace, ...each }));
    const isPeer = request.configPath !== undefined && [undefined, usual?.path].includes(workspace.policy?.file.path);
    return isPeer ? [...reaching, { workspace, manifestPath: workspace.manifestPath, file: policy }] : reaching;
  });
  const unlocked = starts.find(
    ({ workspace }) => !workspace.hasLockfile && isWanted(workspace.name) && !isCoveredBy(own, workspace),
  );
  if (unlocked) throw new Failure(`${shown(unlocked.workspace.manifestPath)} has no lockfile to tell what it uses`);

  const runs = new Map<string, GovernedRun[]>();
  const add = (start: string, file: TextFile, planned: TextFile | undefined): void => {
    const plain = { manifestPath: start, offline, locked: true, lockfile: planned };
    const under = file.path === policy.path ? "" : ` under ${shown(file.path)}`;
    const name = `${shown(start)}${under}`;
    runs.set(name, [
      { name, request: plain, file },
      { name: `${name} with --workspace --all-features`, request: { ...plain, ...WIDEST }, file },
    ]);
  };
  add(manifestPath, policy, lockfile);
  for (const { workspace, manifestPath: start, file } of starts) {
    if (!workspace.hasLockfile) continue;
    const isOwn = realPathOf(workspace.directory) === realPathOf(own.directory);
    const planned = request.drafts?.get(realPathOf(file.path));
    const current = planned ? { path: file.path, text: planned.text } : file;
    add(start, current, isOwn ? lockfile : request.drafts?.get(realPathOf(workspace.lockfilePath)));
  }
  const asked = { name: "this run", request: { ...request, locked: true, lockfile }, file: policy };
  return [asked, ...[...runs.values()].flat()];
}

/** Without a repository, the policy's own folder shows how far the project reaches. */
function topOfSearch(workspace: Workspace, policy: TextFile): string {
  const scope = scopeOf(policy.path);
  const top =
    repositoryRootOf(workspace.directory) ?? (isInside(scope, workspace.directory) ? scope : workspace.directory);
  const real = realPathOf(policy.path);
  if (isInside(realPathOf(top), real)) return top;
  throw new Failure(`${relative(top, real)} lies outside this project, so others may use it too`);
}

/** Tells whether a workspace in a folder that could not be read might be one that reads the policy. */
function mayRead(directory: string, policy: TextFile): boolean {
  try {
    const nearest = discover(directory, "deny.toml");
    return (
      nearest !== undefined && [realPathOf(nearest.path), ...localBasesOf(nearest)].includes(realPathOf(policy.path))
    );
  } catch (error) {
    if (error instanceof Failure) return true;
    throw error;
  }
}

/** A lone package that a member always depends on brings nothing of its own, unless for its tests or features. */
function isCoveredBy(own: Workspace, { directory, members }: GovernedWorkspace): boolean {
  if (directory === own.directory) return true;
  const isAlwaysUsed = ({ kind, optional }: Dependency): boolean => kind === "normal" && !optional;
  const isDependency = own.members.some(({ dependencies }) =>
    dependencies.some(
      (each) => isAlwaysUsed(each) && each.source?.kind === "path" && each.source.directory === directory,
    ),
  );
  return isDependency && members.length === 1 && members.every(({ dependencies }) => dependencies.every(isAlwaysUsed));
}
