import { formatSpec, type PackageSpec, specEntry } from "../../policy/config/package-spec.ts";
import type { Problems } from "../../policy/config/problems.ts";
import { isScoped, scopeFields } from "../../policy/config/scope.ts";
import { boolean, count, list, oneOf, placed, refine, string, type ValueOf } from "../../policy/config/shape.ts";
import { defaulted, optional, table } from "../../policy/config/table.ts";
import { level } from "../../policy/config/values.ts";
import { buildSection, oldBuildScriptList } from "./build/config.ts";
import { movedWorkspaceKey } from "./retired-config.ts";
import { stdReplacementsSection } from "./std-replacements/config.ts";

const reason = optional(string, "Why the entry is there. It is shown with the entry's diagnostics.");

const ban = refine(
  specEntry({
    reason,
    useInstead: optional(string, "What to use in the crate's place. It is shown with the ban."),
    wrappers: defaulted(list(placed(string)), [], "Names of the only crates that may depend on the crate directly."),
    denyMultipleVersions: defaulted(boolean, false, "Bans only having several versions of the crate, not the crate."),
    ...scopeFields,
    direct: defaulted(boolean, false, "Bans the crate only as a direct dependency of a workspace member."),
  }),
  (entry, place, problems) =>
    entry.denyMultipleVersions && entry.wrappers.length > 0
      ? problems.error(entry.places.wrappers ?? place, "'wrappers' cannot stand beside 'deny-multiple-versions'", {
          remedy: "split the entry in two: one with the wrappers and one that denies multiple versions",
        })
      : { ...entry, spec: { ...entry.spec, coversPrereleases: true, coversEveryName: entry.spec.name === "*" } },
);

const allowance = specEntry({ reason, ...scopeFields });

const skip = specEntry({ reason });

const skipTree = specEntry({
  reason,
  depth: optional(count, "How many levels to skip, counting the crate itself as the first. Unlimited if unset."),
});

const featureRule = refine(
  specEntry({
    reason,
    allow: defaulted(list(placed(string)), [], "If not empty, only these and the features they imply may be enabled."),
    deny: defaulted(list(placed(string)), [], "Features that must not be enabled."),
    exact: defaulted(boolean, false, "The enabled features must be exactly those in `allow`."),
  }),
  (entry, _, problems) => {
    for (const allowed of entry.allow) {
      const denied = entry.deny.find(({ value }) => value === allowed.value);
      if (!denied) continue;
      problems.error(allowed.place, `the feature '${allowed.value}' is both allowed and denied`, {
        label: "allowed here",
        labels: [{ place: denied.place, message: "denied here" }],
        remedy: "remove it from one of the lists",
      });
    }
    return { ...entry, spec: { ...entry.spec, coversPrereleases: true } };
  },
);

const workspaceDependencies = table({
  duplicates: defaulted(level, "deny", "For a dependency that is declared several times without being inherited."),
  includePathDependencies: defaulted(boolean, true, "Whether `duplicates` covers path dependencies."),
  unused: defaulted(level, "deny", "For an entry of `[workspace.dependencies]` that no member inherits."),
});

const section = table({
  multipleVersions: defaulted(level, "warn", "For a crate that is in the graph in several versions."),
  multipleVersionsIncludeDev: defaulted(boolean, false, "Counts dev-dependencies for duplicates and wildcards."),
  highlight: defaulted(
    oneOf("all", "simplest-path", "lowest-version"),
    "all",
    "Which paths to a duplicate are coloured in the graphs that `--graph` writes.",
  ),
  wildcards: defaulted(level, "allow", "For a dependency whose version requirement is `*` or missing."),
  allowWildcardPaths: defaulted(
    boolean,
    false,
    "Exempts path and git dependencies from `wildcards` if they are for development or their dependent is unpublished.",
  ),
  deny: defaulted(
    list(ban),
    [],
    "Crates that must not be in the graph. The name `*` bans whatever `allow` does not list.",
  ),
  allow: defaulted(list(allowance), [], "If not empty, the only crates that may be in the graph."),
  allowWorkspace: defaulted(boolean, false, "Exempts workspace members from `deny` and `allow`."),
  skip: defaulted(list(skip), [], "Crate versions that do not count as duplicates."),
  skipTree: defaulted(list(skipTree), [], "Crates that, with all they depend on, do not count as duplicates."),
  features: defaulted(list(featureRule), [], "Which features of a crate may be enabled."),
  workspaceDefaultFeatures: optional(placed(level), "For a workspace member whose `default` feature is enabled."),
  externalDefaultFeatures: optional(placed(level), "For any other crate whose `default` feature is enabled."),
  workspaceDependencies: optional(workspaceDependencies, "Switches on the rules for `[workspace.dependencies]`."),
  stdReplacements: optional(stdReplacementsSection, "Switches on the rule for crates that `std` has replaced."),
  build: optional(buildSection, "Switches on the rules for crates that run code at build time."),
  allowBuildScripts: oldBuildScriptList,
  workspaceDuplicates: movedWorkspaceKey("duplicates"),
  unusedWorkspaceDependencies: movedWorkspaceKey("unused"),
});

export const bansSection = refine(section, (config, _, problems) => {
  // An entry with a scope holds for a part of the workspace, so another may say otherwise for the rest.
  const deny = config.deny.filter((entry) => !isScoped(entry) && !entry.denyMultipleVersions);
  const allow = config.allow.filter((entry) => !isScoped(entry));
  refuseOverlaps({ deny, allow, skip: config.skip }, problems);
  return config;
});

export type BansConfig = ValueOf<typeof section>;
export type Ban = ValueOf<typeof ban>;
export type AllowedCrate = ValueOf<typeof allowance>;
export type Skip = ValueOf<typeof skip>;
export type SkipTree = ValueOf<typeof skipTree>;
export type FeatureRule = ValueOf<typeof featureRule>;
export type WorkspaceDependenciesConfig = ValueOf<typeof workspaceDependencies>;

function refuseOverlaps(lists: Record<string, readonly { spec: PackageSpec }[]>, problems: Problems): void {
  const seen = new Map<string, { key: string; spec: PackageSpec }>();
  for (const [key, entries] of Object.entries(lists)) {
    for (const { spec } of entries) {
      const text = formatSpec(spec);
      const earlier = seen.get(text);
      if (!earlier) seen.set(text, { key, spec });
      else if (earlier.key !== key) {
        problems.error(earlier.spec.place, `'${text}' is in both '${earlier.key}' and '${key}'`, {
          label: `in '${earlier.key}'`,
          labels: [{ place: spec.place, message: `in '${key}'` }],
          remedy: "remove one of the entries, or give them different versions",
        });
      }
    }
  }
}
