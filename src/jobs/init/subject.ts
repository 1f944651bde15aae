import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure, unlessThrown } from "../../base/failure.ts";
import { formatValue } from "../../base/toml/format.ts";
import { discover } from "../../policy/config/discover.ts";
import type { Project } from "../../project/graph/project.ts";
import { otherWorkspaces } from "../../project/repository/other-workspaces.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import { someOf } from "../../report/wording.ts";
import { type JobContext, projectOf, withRequest } from "../check/context.ts";
import { failureIn, inEach } from "../check/workspaces/each.ts";
import { selectWorkspaces } from "../check/workspaces/selection.ts";

/** A first policy is written to this path, and fitted to these projects. */
export interface InitSubject {
  readonly path: string;
  readonly projects: readonly [Project, ...Project[]];
  /** These are the lines of `[workspaces]`. */
  readonly workspaces: readonly string[];
}

const NAMES_SHOWN = 6;

export function subjectOf(context: JobContext, wantedPath: string | undefined): Promise<InitSubject> {
  return context.start().allWorkspaces ? allWorkspaces(context, wantedPath) : oneWorkspace(context, wantedPath);
}

async function oneWorkspace(context: JobContext, wantedPath: string | undefined): Promise<InitSubject> {
  const path = freePath(context.environment.cwd, dirname(context.request().manifestPath), wantedPath);
  const project = await projectToFit(context);
  const others = unlessThrown(() => otherWorkspaces(project)) ?? [];
  const hint = `# [workspaces] # also check the repository's other workspaces: ${safeLine(someOf(others, NAMES_SHOWN))}`;
  return { path, projects: [project], workspaces: others.length > 0 ? [hint] : [] };
}

/** The policy goes to the top, and is fitted to the workspaces that have none of their own. */
async function allWorkspaces(context: JobContext, wantedPath: string | undefined): Promise<InitSubject> {
  const { environment } = context;
  const { top, workspaces, unusable } = await selectWorkspaces(withRequest(context, { configPath: undefined }));
  const path = freePath(environment.cwd, top, wantedPath);
  const governed = workspaces.filter(({ policy }) => wantedPath !== undefined || !policy);
  const { done, failed } = await inEach(governed, (workspace) => projectToFit(workspace.context));
  const [first, ...others] = done.map(({ result }) => result);
  // A cause such as the network may pass, so it is no reason to leave a workspace out for good.
  const obstacle = failed[0] ?? (first ? undefined : unusable[0]);
  if (obstacle) throw failureIn(obstacle);
  if (!first)
    throw new Failure("every workspace has a policy already", { remedy: "run `deny check --all-workspaces`" });
  // To exclude a folder is to exclude all below it, so one that holds a sound workspace stays in, and fails the check.
  const leftOut = unusable.filter(({ name }) => !workspaces.some((each) => each.name.startsWith(`${name}/`)));
  for (const each of leftOut) environment.log("warn", `${failureIn(each).message}, so the policy leaves it out`);
  const entries = leftOut.map(({ name }) => `    ${formatValue(name.replace(/[*?[\]{}\\]/g, "\\$&"))},`);
  const exclude = [
    "# These have no lockfile, or cannot be read. Take each out once that is mended.",
    "exclude = [",
    ...entries,
    "]",
  ];
  const lines = ["[workspaces]", "# With this table, `deny check` covers every workspace of the repository."];
  return { path, projects: [first, ...others], workspaces: [...lines, ...(entries.length > 0 ? exclude : [])] };
}

/** Opens all members with all their features, unless the request chooses among them or starts in one member. */
async function projectToFit(context: JobContext): Promise<Project> {
  const { workspace, allFeatures, features, noDefaultFeatures } = context.request();
  const widest = { allFeatures: allFeatures || (!features?.length && !noDefaultFeatures) };
  const project = await projectOf(context, undefined, { ...widest, workspace: true });
  const isAtTop = project.workspace.manifestPath === project.workspace.file.path;
  return isAtTop || workspace ? project : projectOf(context, undefined, widest);
}

/** A policy further up counts too, since a new file would silently take its place. */
function freePath(cwd: string, directory: string, wanted: string | undefined): string {
  const path = wanted === undefined ? join(directory, "deny.toml") : resolve(cwd, wanted);
  const existing = wanted === undefined ? discover(directory, "deny.toml")?.path : existsSync(path) && path;
  if (!existing) return path;
  throw new Failure(`there is a policy already: ${existing}`, {
    remedy: "edit that one, or name another file, as in `deny init new.toml`",
  });
}
