import { existsSync } from "node:fs";
import { dirname, join, posix, relative } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure, onFailure } from "../../../base/failure.ts";
import { isInside } from "../../../base/files/paths.ts";
import { compareText } from "../../../base/ordering.ts";
import { folderMatcher, type WorkspacesConfig, workspaceFilter } from "../../../policy/config/workspaces.ts";
import { LOCKFILE } from "../../../project/cargo/lockfile.ts";
import { nameFrom, repositoryRootOf } from "../../../project/repository/layout.ts";
import type { UncheckedWorkspace } from "../../../report/report.ts";
import { workspaceTitle } from "../../../report/wording.ts";
import { type JobContext, type JobRequest, withRequest } from "../context.ts";
import { findPolicyFile, readPolicy } from "../load-policy.ts";
import { type GovernedWorkspace, repositoryWorkspaces } from "../repository-workspaces.ts";
import { policyAt } from "../since/review-base.ts";
import { findRevision, keepingCopy, lockedFoldersAt, type Revision } from "../since/revision.ts";

export interface SelectedWorkspace extends GovernedWorkspace {
  /** A job that is given this context works on that workspace alone. */
  readonly context: JobContext;
}

export interface WorkspaceSelection {
  readonly top: string;
  /** Each of these has a lockfile. */
  readonly workspaces: readonly SelectedWorkspace[];
  /** These have no lockfile, or cannot be read. */
  readonly unusable: readonly UncheckedWorkspace[];
  /** `[workspaces]` leaves out those of these names. */
  readonly excluded: readonly string[];
  readonly revision: Revision | undefined;
}

/** Finds the workspaces that a run over the whole repository covers. Throws if there is none, or no revision `since`. */
export async function selectWorkspaces(context: JobContext, since?: string): Promise<WorkspaceSelection> {
  const { environment } = context;
  const start = context.start();
  if (start.metadataPath !== undefined) {
    throw new Failure("saved metadata describes one workspace", { remedy: "drop --metadata-path or --all-workspaces" });
  }
  const directory = dirname(start.manifestPath);
  const revision =
    since === undefined ? undefined : keepingCopy(environment, await findRevision(environment, directory, since));
  if (revision) context.closeAtEnd(revision);
  let top = repositoryRootOf(directory) ?? directory;
  let search = await repositoryWorkspaces(environment, top);
  // A project in an ignored or vendored folder is not the repository's, whose verdict would say nothing of it.
  if (search.skipped.some((folder) => isInside(folder.directory, directory))) {
    top = directory;
    search = await repositoryWorkspaces(environment, top);
  }
  const config = await workspacesConfigOf(environment, start, top);
  const isWanted = await workspaceFilter(config);
  const unread = search.unread.map(({ directory, failure }) => ({ name: nameFrom(top, directory), failure }));
  const wanted = search.workspaces.filter(({ name }) => isWanted(name));
  const lockless = wanted.filter(({ hasLockfile }) => !hasLockfile);
  const unusable = [...unread.filter(({ name }) => isWanted(name)), ...lockless.map(withoutLockfile)];
  const names = [...search.workspaces, ...unread].map(({ name }) => name);
  const excluded = names.filter((name) => !isWanted(name));
  if (wanted.length + unusable.length === 0) throw nothingSelected(top, config, excluded);
  await assertIncludesMatch(config, names);

  const shared = { allWorkspaces: false, revision };
  const quiet = withoutRepeats(environment);
  const workspaces = wanted
    .filter(({ hasLockfile }) => hasLockfile)
    .map((workspace) => ({
      ...workspace,
      context: withRequest(context, { ...shared, ...placeOf(start, workspace) }, quiet),
    }));
  unusable.sort((a, b) => compareText(a.name, b.name));
  const selection = { top, workspaces, unusable, excluded, revision };
  await warnOfDepartures(context, selection);
  return selection;
}

/** The table of the nearest policy counts, or else that of the policy at the top. */
export async function workspacesConfigOf(
  environment: Environment,
  start: JobRequest,
  top: string,
): Promise<WorkspacesConfig | undefined> {
  for (const request of tableRequests(start, top)) {
    const { workspaces } = (await readPolicy(environment, request, findPolicyFile(environment, request))).policy;
    if (workspaces) return workspaces;
  }
  return undefined;
}

function tableRequests(start: JobRequest, top: string): JobRequest[] {
  return [...new Set([start.manifestPath, join(top, "Cargo.toml")])].map((manifestPath) => ({
    ...start,
    manifestPath,
  }));
}

/** A mistyped glob, or a workspace that has moved, would otherwise go unchecked in a run that passes. */
async function assertIncludesMatch(config: WorkspacesConfig | undefined, names: readonly string[]): Promise<void> {
  for (const glob of config?.include ?? []) {
    if (names.some(await folderMatcher([glob]))) continue;
    throw new Failure(`'${glob}' in workspaces.include matches no workspace`, {
      place: config?.places.include,
      notes: [`the workspaces are ${names.join(", ")}`],
      remedy: "correct it, or remove it",
    });
  }
}

function nothingSelected(top: string, config: WorkspacesConfig | undefined, excluded: readonly string[]): Failure {
  if (excluded.length === 0) {
    return new Failure(`there is no workspace in or below ${top}`, { remedy: "run this inside a Rust project" });
  }
  return new Failure("[workspaces] leaves out every workspace", {
    place: config?.place,
    notes: [`the workspaces are ${excluded.join(", ")}`],
    remedy: "correct `include` or `exclude`",
  });
}

/** Cargo is not asked for one, since it would leave a file behind and choose versions that nobody builds. */
function withoutLockfile({ name }: GovernedWorkspace): UncheckedWorkspace {
  const failure = new Failure(`${posix.join(name, LOCKFILE)} does not exist`, {
    remedy: `run \`cargo generate-lockfile\` in that folder, or add ${JSON.stringify(name)} to workspaces.exclude in the policy`,
  });
  return { name, failure };
}

/** Workspaces that share a policy or a database would each say the same of it. */
function withoutRepeats(environment: Environment): Environment {
  const said = new Set<string>();
  return {
    ...environment,
    log(level, message): void {
      if (!said.has(message)) environment.log(level, message);
      said.add(message);
    },
  };
}

/** A run on a copy, as of git's index, also says where each workspace really lies. */
function placeOf(start: JobRequest, { manifestPath }: GovernedWorkspace): Partial<JobRequest> {
  const original =
    start.originalManifestPath &&
    join(dirname(start.originalManifestPath), relative(dirname(start.manifestPath), manifestPath));
  return { manifestPath, originalManifestPath: original, cacheScope: original && join(dirname(original), LOCKFILE) };
}

/** Finds the table as `workspacesConfigOf` would have at the revision. */
async function earlierFilter(
  environment: Environment,
  start: JobRequest,
  top: string,
  revision: Revision,
): Promise<(name: string) => boolean> {
  for (const request of tableRequests(start, top)) {
    const today = await readPolicy(environment, request, findPolicyFile(environment, request));
    const { workspaces } = (await policyAt(environment, revision, request, today)) ?? today.policy;
    if (workspaces) return workspaceFilter(workspaces);
  }
  return () => true;
}

/** Today's files decide, but a reviewer should hear that a change takes a workspace out of the check. */
async function warnOfDepartures(context: JobContext, selection: WorkspaceSelection): Promise<void> {
  const { environment } = context;
  const { top, revision, workspaces, unusable, excluded } = selection;
  if (!revision) return;
  const accounted = new Set([
    ...[...workspaces, ...unusable].map(({ name }) => name),
    ...workspaces.flatMap(({ members }) => members.map(({ directory }) => nameFrom(top, directory))),
    ...excluded,
  ]);
  // A clone that lacks the revision's files says so once a finding depends on them.
  const missing = (await lockedFoldersAt(revision).catch(onFailure(() => [])))
    .map((folder) => join(revision.repository.root, folder))
    .filter((directory) => isInside(top, directory))
    .map((directory) => nameFrom(top, directory))
    .filter((name) => !accounted.has(name));
  if (excluded.length + missing.length === 0) return;
  const wasWanted = await earlierFilter(environment, context.start(), top, revision);
  const dropped = excluded.filter(wasWanted).join(", ");
  if (dropped) {
    environment.log("warn", `this change loosens the policy, which at '${revision.name}' did not leave out ${dropped}`);
  }
  for (const name of missing.filter(wasWanted)) {
    const fate = existsSync(join(top, name, "Cargo.toml"))
      ? "is not checked, since the search leaves out its folder"
      : "was removed or moved";
    environment.log("warn", `${workspaceTitle(name)}, which '${revision.name}' has, ${fate}`);
  }
}
