import { DAY } from "../../base/calendar.ts";
import { Failure } from "../../base/failure.ts";
import { withoutCredentials } from "../../base/net/address.ts";
import { formatPair, formatValue } from "../../base/toml/format.ts";
import { advisoriesSection } from "../../checks/advisories/config.ts";
import { findAdvisories } from "../../checks/advisories/findings.ts";
import { mayBeCopy } from "../../checks/advisories/matches.ts";
import { checkBans } from "../../checks/bans/check.ts";
import { bansSection } from "../../checks/bans/config.ts";
import type { Check, CheckOptions } from "../../checks/check.ts";
import { checkSources } from "../../checks/sources/check.ts";
import { sourcesSection } from "../../checks/sources/config.ts";
import { readConfig } from "../../policy/config/read.ts";
import { defaultSetting } from "../../policy/config/setting.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { CRATES_IO_INDEX, isCratesIo } from "../../project/cargo/source.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";

/** If the key would fail today, it is commented out below the reason. */
function switchLine(key: string, value: unknown, purpose: string, obstacle: string | undefined): string {
  const line = `${formatPair(key, value)} # ${purpose}`;
  return obstacle === undefined ? line : `# Off, since ${obstacle}:\n# ${line}`;
}

function obstacleOf(findings: number): string | undefined {
  if (findings === 0) return undefined;
  return `it has ${findings === 1 ? "a finding" : `${findings} findings`} today`;
}

async function firstObstacle(
  projects: readonly Project[],
  obstacleIn: (project: Project) => Promise<string | undefined>,
): Promise<string | undefined> {
  for (const project of projects) {
    const obstacle = await obstacleIn(project);
    if (obstacle !== undefined) return obstacle;
  }
  return undefined;
}

async function findingsOf<Config>(
  check: Check<Config>,
  projects: readonly Project[],
  config: Config,
): Promise<Diagnostic[]> {
  return (await Promise.all(projects.map((project) => check(project, config, {})))).flat();
}

const MINIMUM_DAYS = 3;

export async function draftAdvisories(projects: readonly Project[], options: CheckOptions): Promise<string[]> {
  const minimumAge = { minimum: `P${MINIMUM_DAYS}D` };
  return [
    "[advisories]",
    switchLine("osv", true, "also GitHub's advisories and the malware feed, from OSV", undefined),
    "# A vulnerability always fails the check. To accept one for a while:",
    '# ignore = [{ id = "RUSTSEC-2020-0071", reason = "why it does no harm here", expiry = "YYYY-MM-DD" }]',
    switchLine(
      "affected-copies",
      "deny",
      "git, patched and vendored copies of affected crates",
      await firstObstacle(projects, (project) => copyObstacle(project, options)),
    ),
    switchLine(
      "release-age",
      minimumAge,
      "versions too new for anyone to have noticed an attack",
      await firstObstacle(projects, ageObstacle),
    ),
  ];
}

async function copyObstacle(project: Project, options: CheckOptions): Promise<string | undefined> {
  const isPublished = ({ source }: Crate): boolean => isCratesIo(source);
  if (!project.graph.crates.some((crate) => !isPublished(crate) && mayBeCopy(crate))) return undefined;
  const { value: trial } = readConfig(advisoriesSection, defaultSetting({ "affected-copies": "deny" }));
  try {
    return obstacleOf((await findAdvisories(project, trial, options)).filter(({ isCopy }) => isCopy).length);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    project.environment.log("info", error.message);
    return "there was no advisory database to try it on";
  }
}

async function ageObstacle({ graph, store, environment }: Project): Promise<string | undefined> {
  const releases = await store.releases(graph.crates.filter(({ source }) => source.kind === "registry"));
  const ages = releases.map((release) => environment.now.getTime() - Date.parse(release?.publishedAt ?? ""));
  if (ages.some(Number.isNaN)) return "not every version's date is known";
  return obstacleOf(ages.filter((age) => age < MINIMUM_DAYS * DAY).length);
}

export async function draftBans(projects: readonly Project[]): Promise<string[]> {
  const settings = defaultSetting({ "multiple-versions": "allow", wildcards: "deny", "allow-wildcard-paths": true });
  const found = await findingsOf(checkBans, projects, readConfig(bansSection, settings).value);
  const wildcards = found.filter(({ code }) => code === "wildcard").length;
  return [
    "[bans]",
    'multiple-versions = "warn" # two versions of one crate',
    switchLine("wildcards", "deny", 'a dependency on version "*"', obstacleOf(wildcards)),
    "allow-wildcard-paths = true",
    '# deny = [{ crate = "openssl", use-instead = "rustls" }]',
  ];
}

/** Each key is also the code that it raises. */
const LINTS = {
  "moving-git-rev": "a `rev` that is not a commit",
  "unused-patch": "a [patch] that nothing uses",
  "overridden-patch": "a [patch] that another one hides",
  "ambiguous-patch": "a [patch] for several git references",
  "broken-patch-file": "a patch file that is missing or does not apply",
};

export async function draftSources(projects: readonly Project[]): Promise<string[]> {
  const sources = projects.flatMap(({ graph }) => graph.crates.map(({ source }) => source));
  const urlsOf = (kind: "git" | "registry"): string[] => [
    ...new Set(sources.flatMap((source) => (source.kind === kind ? withoutCredentials(source.url) : []))),
  ];
  const [registries, repositories] = [urlsOf("registry").sort(), urlsOf("git").sort()];
  const lints = Object.fromEntries([...Object.keys(LINTS), "unknown-override"].map((key) => [key, "deny"]));
  const allowed = { "allow-registry": registries, "allow-git": repositories };
  const found = await findingsOf(
    checkSources,
    projects,
    readConfig(sourcesSection, defaultSetting({ ...lints, ...allowed })).value,
  );
  const count = (wanted: string): number => found.filter(({ code }) => code === wanted).length;
  return [
    "[sources]",
    "# Crates may come only from where they come from today.",
    ...["unknown-registry", "unknown-git"].map((key) =>
      formatPair(key, count("source-not-allowed") > 0 ? "warn" : "deny"),
    ),
    ...(registries.some((url) => url !== CRATES_IO_INDEX) ? listLines("allow-registry", registries) : []),
    ...(repositories.length > 0 ? listLines("allow-git", repositories) : []),
    ...Object.entries(LINTS).map(([key, purpose]) => switchLine(key, "deny", purpose, obstacleOf(count(key)))),
    switchLine(
      "unknown-override",
      "deny",
      "a [patch], [replace] or path override not in `allow-override`",
      obstacleOf(count("override-not-allowed")),
    ),
  ];
}

function listLines(key: string, items: readonly string[]): string[] {
  return items.length === 1
    ? [formatPair(key, items)]
    : [`${key} = [`, ...items.map((item) => `    ${formatValue(item)},`), "]"];
}
