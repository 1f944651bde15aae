import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { realPathOf } from "../../base/files/paths.ts";
import type { TextFile } from "../../base/place.ts";
import { discover } from "../../policy/config/discover.ts";
import { localBasesOf } from "../../policy/config/local-bases.ts";
import { type FoundWorkspace, findWorkspaces, type WorkspaceSearch } from "../../project/repository/find-workspaces.ts";

export interface NearestPolicy {
  /** A run that starts on this manifest finds the policy. */
  readonly manifestPath: string;
  readonly file: TextFile;
  /** These are the real paths of the file and of every file on this machine that it extends, at any remove. */
  readonly reaches: readonly string[];
}

export interface GovernedWorkspace extends FoundWorkspace {
  /** This is the policy of the top manifest. Without one the defaults apply. */
  readonly policy: NearestPolicy | undefined;
  /** These are the other policies, which a run finds if it starts in a member. */
  readonly memberPolicies: readonly NearestPolicy[];
}

export interface RepositoryWorkspaces extends WorkspaceSearch {
  readonly workspaces: readonly GovernedWorkspace[];
}

/** Finds the workspaces in and below `top`, each with its policy. One whose policy cannot be read counts as unread. */
export async function repositoryWorkspaces(environment: Environment, top: string): Promise<RepositoryWorkspaces> {
  const search = await findWorkspaces(environment, top);
  const unread = [...search.unread];
  const workspaces = search.workspaces.flatMap((workspace) => {
    try {
      return withPolicies(workspace);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      unread.push({ directory: workspace.directory, failure: error });
      return [];
    }
  });
  return { workspaces, skipped: search.skipped, unread };
}

/** Lists the workspace's policies that are this file or extend it. */
export function policiesReaching({ policy, memberPolicies }: GovernedWorkspace, path: string): NearestPolicy[] {
  const real = realPathOf(path);
  return [...(policy ? [policy] : []), ...memberPolicies].filter(({ reaches }) => reaches.includes(real));
}

function withPolicies(workspace: FoundWorkspace): GovernedWorkspace {
  const seen = new Set<string>();
  function newPolicyAt(directory: string, manifestPath: string): NearestPolicy[] {
    const file = discover(directory, "deny.toml");
    if (!file || seen.has(file.path)) return [];
    seen.add(file.path);
    return [{ manifestPath, file, reaches: [realPathOf(file.path), ...localBasesOf(file)] }];
  }
  const [policy] = newPolicyAt(workspace.directory, workspace.manifestPath);
  const memberPolicies = workspace.members.flatMap(({ directory, file }) => newPolicyAt(directory, file.path));
  return { ...workspace, policy, memberPolicies };
}
