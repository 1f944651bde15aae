import { dirname, join, resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { realPathOf } from "../../base/files/paths.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import type { TextFile } from "../../base/place.ts";
import { type Policy, policyShape } from "../../checks/policy.ts";
import { discover } from "../../policy/config/discover.ts";
import { inherit, type RemoteReader } from "../../policy/config/inherit.ts";
import { withExceptions } from "../../policy/config/merge.ts";
import { Problems } from "../../policy/config/problems.ts";
import { readConfig } from "../../policy/config/read.ts";
import { withMovedKeys } from "../../policy/config/retired.ts";
import { settingsIn } from "../../policy/config/setting.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { createNetwork } from "../../project/cargo/network.ts";
import { lazy } from "../lazy.ts";

export interface PolicyRequest {
  /** The path is absolute. The search for the policy starts beside it. */
  readonly manifestPath: string;
  /** The path is relative to the working directory. */
  readonly configPath?: string | undefined;
  readonly offline?: boolean | undefined;
  /** For an earlier revision, this is today's manifest, whose Cargo configuration decides on the network. */
  readonly originalManifestPath?: string | undefined;
  /** If the policy extends this file, this text counts and not the one on disk. */
  readonly draft?: TextFile | undefined;
  /** A run has planned these texts for policies and lockfiles, by their real paths. They count in place of the files. */
  readonly drafts?: ReadonlyMap<string, TextFile> | undefined;
}

export interface LoadedPolicy {
  readonly policy: Policy;
  /** It is absent if none was found and the defaults apply. */
  readonly file: TextFile | undefined;
  /** These are the exceptions file and those that the policy extends. */
  readonly sharedFiles: readonly TextFile[];
  readonly warnings: readonly Diagnostic[];
}

export function loadPolicy(environment: Environment, request: PolicyRequest): Promise<LoadedPolicy> {
  const file = findPolicyFile(environment, request);
  if (!file) environment.log("warn", "no deny.toml was found, so the default policy applies; `deny init` writes one");
  return readPolicy(environment, request, file);
}

/** Reads a policy with its exceptions file and all that it extends. Throws `InvalidConfig`. */
export async function readPolicy(
  environment: Environment,
  request: PolicyRequest,
  file: TextFile | undefined,
): Promise<LoadedPolicy> {
  const problems = new Problems();
  const own = withMovedKeys(settingsIn(file ?? { path: "the default policy", text: "" }));
  const drafts = [...(request.draft ? [request.draft] : []), ...(request.drafts?.values() ?? [])];
  const { settings, files } = own.entries.has("extends")
    ? await inherit(own, remoteReader(environment, request), problems, drafts)
    : { settings: own, files: [] };
  const exceptions = discover(dirname(request.manifestPath), "deny.exceptions.toml");
  const complete = exceptions ? withExceptions(settings, exceptions, problems) : settings;
  const { value: policy, warnings } = readConfig(policyShape, complete, problems);
  const { targets } = policy.graph;
  const doubts = targets.length > 0 ? (await lazy.targets()).doubtfulTargets(targets) : [];
  const sharedFiles = exceptions ? [...files, exceptions] : files;
  return { policy, file, sharedFiles, warnings: [...warnings, ...doubts] };
}

function remoteReader(environment: Environment, request: PolicyRequest): RemoteReader {
  const { offline, originalManifestPath, manifestPath } = request;
  return async (url, sha256) => {
    const { fetchPolicy } = await lazy.remotePolicy();
    const network = createNetwork(
      environment,
      loadCargoConfig(environment, dirname(originalManifestPath ?? manifestPath)),
      { offline },
    );
    return fetchPolicy(environment, network, url, sha256).finally(() => network.close());
  };
}

export function findPolicyFile(environment: Environment, request: PolicyRequest): TextFile | undefined {
  const file = policyOnDisk(environment, request);
  const path = file?.path ?? join(dirname(request.manifestPath), "deny.toml");
  const planned = request.drafts?.get(realPathOf(path));
  return planned ? { path, text: planned.text } : file;
}

function policyOnDisk({ cwd }: Environment, { manifestPath, configPath }: PolicyRequest): TextFile | undefined {
  if (configPath === undefined) return discover(dirname(manifestPath), "deny.toml");
  const path = resolve(cwd, configPath);
  // Older versions of cargo-deny took the path from the manifest's directory.
  const file = readTextFileIfPresent(path) ?? readTextFileIfPresent(resolve(dirname(manifestPath), configPath));
  if (file) return file;
  throw new Failure(`the config ${path} does not exist`, { remedy: "correct the path given to --config" });
}
