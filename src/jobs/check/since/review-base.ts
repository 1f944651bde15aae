import { dirname, posix } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { decodeText } from "../../../base/files/decode.ts";
import type { Policy } from "../../../checks/policy.ts";
import type { BaseProject } from "../../../evidence/changes/base.ts";
import { spellingsOf } from "../../../policy/config/discover.ts";
import { loadCargoConfig } from "../../../project/cargo/config.ts";
import { createNetwork } from "../../../project/cargo/network.ts";
import type { Project } from "../../../project/graph/project.ts";
import { openCrateStore } from "../../../project/registry/store.ts";
import { type LoadedPolicy, loadPolicy, type PolicyRequest } from "../load-policy.ts";
import type { ProjectRequest } from "../open-project.ts";
import { lockfileAt } from "./earlier-lockfile.ts";
import { pathIn, pathInCopy, type Revision, withCopyOf } from "./revision.ts";

/** Only the revision's lockfile is read, unless a crate must come from its vendor directory or registry. */
export async function baseAt(revision: Revision, project: Project, request: ProjectRequest): Promise<BaseProject> {
  const { environment, workspace } = project;
  return {
    name: revision.name,
    lockfile: await lockfileAt(revision, workspace),
    withOwnStore: (use) =>
      withRevision(environment, revision, (inCopy) => {
        const originalDirectory = dirname(request.originalManifestPath ?? request.manifestPath);
        const cargoConfig = loadCargoConfig(environment, dirname(inCopy(request.manifestPath)));
        const network = createNetwork(environment, project.cargoConfig, { offline: project.network.offline });
        const scope = `${request.cacheScope ?? workspace.lockfilePath} earlier`;
        const store = openCrateStore({ environment, cargoConfig, network, originalDirectory, scope });
        return use(store).finally(() => store.close());
      }),
  };
}

/** Gives the revision's `[review]` and `[workspaces]`, or undefined if its policy is today's. An invalid policy has neither. */
export async function policyAt(
  environment: Environment,
  revision: Revision,
  request: PolicyRequest,
  today: LoadedPolicy,
): Promise<Pick<Policy, "review" | "workspaces"> | undefined> {
  try {
    if (await isSamePolicy(revision, request, today)) return undefined;
    return await withRevision(environment, revision, async (inCopy) => {
      const configPath = today.file && request.configPath !== undefined ? inCopy(today.file.path) : undefined;
      const earlier = { ...request, manifestPath: inCopy(request.manifestPath), configPath };
      return (await loadPolicy({ ...environment, log: () => undefined }, earlier)).policy;
    });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    environment.log("info", `cannot tell whether '${revision.name}' has a [review] table: ${error.message}`);
    return { review: undefined, workspaces: undefined };
  }
}

/** A change may also delete the policy, so that another further up applies, or none. */
export async function isSamePolicy(revision: Revision, request: PolicyRequest, today: LoadedPolicy): Promise<boolean> {
  const files = [...(today.file ? [today.file] : []), ...today.sharedFiles];
  const texts = new Map(files.map(({ path, text }) => [pathIn(revision, path), text]));
  const manifest = request.configPath === undefined ? pathIn(revision, request.manifestPath) : undefined;
  const folders = manifest?.split("/").map((_, depth, parts) => parts.slice(0, depth).join("/")) ?? [];
  const candidates = folders
    .reverse()
    .flatMap((folder) => spellingsOf("deny.toml").map((name) => posix.join(folder, name)));
  const found = candidates.findIndex((path) => texts.has(path));
  const withoutReturns = (text: string | undefined): string | undefined => text?.replaceAll("\r\n", "\n");
  for (const path of [...texts.keys(), ...(found < 0 ? candidates : candidates.slice(0, found))]) {
    if (path === undefined) continue;
    const bytes = await revision.read(path);
    if (withoutReturns(bytes && decodeText(bytes)) !== withoutReturns(texts.get(path))) return false;
  }
  return true;
}

/** `inCopy` leads from a path of the work tree to the revision's. */
export function withRevision<T>(
  environment: Environment,
  revision: Revision,
  use: (inCopy: (path: string) => string) => Promise<T>,
): Promise<T> {
  return withCopyOf(environment, revision, async ({ directory, written }) => {
    await written;
    return use((path) => pathInCopy(revision, directory, path));
  });
}
