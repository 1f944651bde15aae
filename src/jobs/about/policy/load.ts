import { dirname, join, resolve } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { ancestors } from "../../../base/files/paths.ts";
import { readTextFile, readTextFileIfPresent } from "../../../base/files/read.ts";
import type { TextFile } from "../../../base/place.ts";
import { discover } from "../../../policy/config/discover.ts";
import { settingsIn } from "../../../policy/config/setting.ts";
import { type PolicyRequest, readPolicy } from "../../check/load-policy.ts";
import { aboutPolicy } from "./about-policy.ts";
import { denyPolicy } from "./deny-policy.ts";
import type { AttributionPolicy } from "./policy.ts";

const NO_POLICY: TextFile = { path: "the default policy", text: "accepted = []" };
const DENY_KEYS = ["licenses", "extends"];

/** Reads the given file, of either kind. Without one, it reads the nearest `about.toml`, or else `deny.toml`. */
export async function loadAttributionPolicy(
  environment: Environment,
  request: PolicyRequest,
): Promise<AttributionPolicy> {
  const { configPath, manifestPath } = request;
  const start = dirname(manifestPath);
  const file = configPath === undefined ? findAboutFile(start) : readTextFile(resolve(environment.cwd, configPath));
  const settings = file && settingsIn(file);
  const isDenyFile =
    configPath !== undefined &&
    !settings?.entries.has("accepted") &&
    DENY_KEYS.some((key) => settings?.entries.has(key));
  if (settings && !isDenyFile) return aboutPolicy(environment, settings);

  const denyFile = file ?? discover(start, "deny.toml");
  if (denyFile) {
    environment.log("info", `taking the accepted licenses from ${denyFile.path}`);
    return denyPolicy(environment, await readPolicy(environment, request, denyFile));
  }
  environment.log("warn", "there is neither an about.toml nor a deny.toml, so no license is accepted");
  const acceptRemedy = "write a policy with `deny init`, or with `deny about init` for attribution alone";
  return { ...aboutPolicy(environment, settingsIn(NO_POLICY)), acceptRemedy };
}

function findAboutFile(directory: string): TextFile | undefined {
  for (const parent of ancestors(directory)) {
    const file = readTextFileIfPresent(join(parent, "about.toml"));
    if (file) return file;
  }
  return undefined;
}
