import { checkBans } from "../../checks/bans/check.ts";
import { bansSection } from "../../checks/bans/config.ts";
import { readConfig } from "../../policy/config/read.ts";
import { defaultSetting } from "../../policy/config/setting.ts";
import type { Project } from "../../project/graph/project.ts";
import { obstacleOf, switchLine } from "./switches.ts";

export async function draftBans(project: Project): Promise<string[]> {
  const settings = defaultSetting({ "multiple-versions": "allow", wildcards: "deny", "allow-wildcard-paths": true });
  const found = await checkBans(project, readConfig(bansSection, settings).value, {});
  const wildcards = found.filter(({ code }) => code === "wildcard").length;
  return [
    "[bans]",
    'multiple-versions = "warn" # two versions of one crate',
    switchLine("wildcards", "deny", 'a dependency on version "*"', obstacleOf(wildcards)),
    "allow-wildcard-paths = true",
    '# deny = [{ crate = "openssl", use-instead = "rustls" }]',
  ];
}
