import { formatSpec, specMatcher } from "../../../policy/config/package-spec.ts";
import type { Reach } from "../../../policy/config/values.ts";
import { type Diagnostic, type RuleFinding, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, aboutUse } from "../../../policy/diagnostics/identity.ts";
import { declarationLabels, nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import { isCratesIo } from "../../../project/cargo/source.ts";
import type { Crate, Edge } from "../../../project/graph/crate.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { CheckOptions } from "../../check.ts";
import { bansCodes } from "../codes.ts";
import { staleEntry } from "../entries.ts";
import type { StdReplacementsConfig } from "./config.ts";
import { type Api, loadReplacementData, type ReplacementData, type Replacements, type StdReplacement } from "./data.ts";

interface Replaced {
  readonly crate: Crate;
  readonly replacements: Replacements;
  /** These come from the dependents that could do without the crate. */
  readonly edges: readonly Edge[];
}

export async function checkStdReplacements(
  project: Project,
  config: StdReplacementsConfig,
  options: CheckOptions,
): Promise<Diagnostic[]> {
  if (config.scope === "none") return [];
  const loaded = await loadReplacementData(project, options);
  if ("problems" in loaded) return [unavailable(loaded.problems, config)];
  const replaced = await findReplaced(project, loaded.data, config);
  const ignoresOf = specMatcher(config.ignore);
  const used = new Set(replaced.map(({ crate }) => ignoresOf(crate)[0]));
  return [
    ...replaced
      .filter(({ crate }) => ignoresOf(crate).length === 0)
      .map((each) => bansCodes.raise("replaced-in-std", finding(each), severityOf(config.level))),
    ...config.ignore
      .filter((entry) => !used.has(entry))
      .map((entry) =>
        bansCodes.raise("unmatched-replacement-ignore", {
          message: `'${formatSpec(entry.spec)}' is ignored, but would not be reported as replaced`,
          ...staleEntry(entry, "ignores nothing"),
        }),
      ),
  ];
}

function unavailable(problems: readonly string[], { level, place }: StdReplacementsConfig): Diagnostic {
  const finding = {
    message: "std replacements were not checked, because their data is not available",
    identity: aboutEntry(undefined),
    labels: [{ place, message: "switched on here" }],
    notes: problems,
    remedy: "run `deny fetch std-replacement` with a network",
  };
  return bansCodes.raise("std-replacements-unavailable", finding, level === "deny" ? "error" : "warning");
}

async function findReplaced(
  { graph, store }: Project,
  data: ReplacementData,
  config: StdReplacementsConfig,
): Promise<Replaced[]> {
  const listed = graph.crates.flatMap((crate): Replaced[] => {
    const replacements = isCratesIo(crate.source) && data.get(crate.name);
    const edges = replacements ? crate.dependents.filter(({ from }) => isWithin(config.scope, from)) : [];
    return replacements ? [{ crate, replacements, edges }] : [];
  });
  const dependents = new Set(listed.flatMap(({ edges }) => edges.map(({ from }) => from)));
  const versioned = [...dependents].filter((dependent) => !isWithin(config.ignoreRustVersion, dependent));
  const facts = await store.facts(versioned);
  const versions = new Map(versioned.map((crate, index) => [crate, facts[index]?.rustVersion ?? config.rustVersion]));
  return listed
    .map((each) => ({ ...each, edges: each.edges.filter(({ from }) => offers(versions.get(from), each.replacements)) }))
    .filter(({ edges }) => edges.length > 0);
}

function isWithin(reach: Reach, { isMember }: Crate): boolean {
  return reach === "all" || reach === (isMember ? "workspace" : "transitive");
}

function offers(rustVersion: string | undefined, { stable }: Replacements): boolean {
  return rustVersion === undefined || stable.some(({ since }) => since <= Number(rustVersion.split(".")[1] ?? 0));
}

function finding({ crate, replacements, edges }: Replaced): RuleFinding {
  const isWhole = replacements.unstable.length + replacements.unavailable.length === 0;
  return {
    message: `the standard library replaces ${isWhole ? "" : "part of "}${nameAndVersion(crate)}`,
    identity: aboutUse(crate, { edges }),
    subjects: [{ crate }],
    labels: declarationLabels(edges, "depended on here"),
    notes: [describeReplacements(crate.name, replacements)],
    remedy: `move to the standard library, or add "${crate.name}" to bans.std-replacements.ignore`,
  };
}

/** Writes a Markdown list with a line for each item of the crate. */
function describeReplacements(crateName: string, { stable, unstable, unavailable }: Replacements): string {
  const original = ({ name }: Api): string => `\`${crateName.replaceAll("-", "_")}::${name}\``;
  const line = (replacement: StdReplacement, when: string): string => {
    const { standard, note } = replacement;
    return `- ${original(replacement.original)}: [\`${standard.name}\`](${standard.url}), ${when}${note && `. ${note}`}`;
  };
  return [
    ...stable.map((replacement) => line(replacement, `since Rust 1.${replacement.since}`)),
    ...unstable.map((replacement) => line(replacement, "not yet stable")),
    ...unavailable.map((api) => `- ${original(api)}: no replacement`),
  ].join("\n");
}
