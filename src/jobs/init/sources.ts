import { withoutCredentials } from "../../base/net/address.ts";
import { formatPair, formatValue } from "../../base/toml/format.ts";
import { checkSources } from "../../checks/sources/check.ts";
import { sourcesSection } from "../../checks/sources/config.ts";
import { readConfig } from "../../policy/config/read.ts";
import { defaultSetting } from "../../policy/config/setting.ts";
import { CRATES_IO_INDEX } from "../../project/cargo/source.ts";
import type { Project } from "../../project/graph/project.ts";
import { obstacleOf, switchLine } from "./switches.ts";

/** Each key is also the code that it raises. */
const LINTS = {
  "moving-git-rev": "a `rev` that is not a commit",
  "unused-patch": "a [patch] that nothing uses",
  "overridden-patch": "a [patch] that another one hides",
  "ambiguous-patch": "a [patch] for several git references",
  "broken-patch-file": "a patch file that is missing or does not apply",
};

export async function draftSources(project: Project): Promise<string[]> {
  const sources = project.graph.crates.map(({ source }) => source);
  const urlsOf = (kind: "git" | "registry"): string[] => [
    ...new Set(sources.flatMap((source) => (source.kind === kind ? withoutCredentials(source.url) : []))),
  ];
  const [registries, repositories] = [urlsOf("registry").sort(), urlsOf("git").sort()];
  const lints = Object.fromEntries([...Object.keys(LINTS), "unknown-override"].map((key) => [key, "deny"]));
  const allowed = { "allow-registry": registries, "allow-git": repositories };
  const found = await checkSources(
    project,
    readConfig(sourcesSection, defaultSetting({ ...lints, ...allowed })).value,
    {},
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
