import { dirname, resolve } from "node:path";
import { type Policy, policyShape } from "../checks/policy.ts";
import { discover } from "../config/discover.ts";
import { withExceptions } from "../config/exceptions-file.ts";
import { withMovedKeys } from "../config/moved-keys.ts";
import { Problems } from "../config/problems.ts";
import { readConfig } from "../config/read.ts";
import { settingsIn, type TableSetting } from "../config/setting.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";
import type { TextFile } from "../toml/place.ts";

export interface PolicyRequest {
  /** Absolute. The search for the policy starts beside it. */
  readonly manifestPath: string;
  /** Relative to the working directory. */
  readonly configPath?: string | undefined;
  readonly offline?: boolean | undefined;
}

export interface LoadedPolicy {
  readonly policy: Policy;
  /** Absent if none was found and the defaults apply. */
  readonly file: TextFile | undefined;
  /** The exceptions file and those that the policy extends. */
  readonly sharedFiles: readonly TextFile[];
  readonly warnings: readonly Diagnostic[];
}

export async function loadPolicy(environment: Environment, request: PolicyRequest): Promise<LoadedPolicy> {
  const file = findPolicyFile(environment, request);
  if (!file) environment.log("warn", "no deny.toml was found, so the default policy applies; `deny init` writes one");
  const problems = new Problems();
  let settings: TableSetting = withMovedKeys(settingsIn(file ?? { path: "the default policy", text: "" }));
  const sharedFiles: TextFile[] = [];
  const exceptions = discover(dirname(request.manifestPath), "deny.exceptions.toml");
  if (exceptions) {
    sharedFiles.push(exceptions);
    settings = withExceptions(settings, exceptions, problems);
  }
  const { value: policy, warnings } = readConfig(policyShape, settings, problems);
  return { policy, file, sharedFiles, warnings };
}

export function findPolicyFile(
  { cwd }: Environment,
  { manifestPath, configPath }: PolicyRequest,
): TextFile | undefined {
  if (configPath === undefined) return discover(dirname(manifestPath), "deny.toml");
  const path = resolve(cwd, configPath);
  // Older versions of cargo-deny took the path from the manifest's directory.
  const file = readTextFileIfPresent(path) ?? readTextFileIfPresent(resolve(dirname(manifestPath), configPath));
  if (file) return file;
  throw new Failure(`the config ${path} does not exist`, { remedy: "correct the path given to --config" });
}
