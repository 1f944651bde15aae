import { declareCodes } from "../../policy/diagnostics/code.ts";
import { buildCodes } from "./build/codes.ts";

export const bansCodes = declareCodes("bans", {
  banned: {
    severity: "error",
    summary: "A crate matches an entry of `bans.deny`.",
    explanation:
      "Raised for each crate and each entry that matches it, unless the entry's `wrappers` cover all its dependents or the crate is not used within the entry's `members`, `kinds` and `direct` limits. An entry named `*` matches every crate that `bans.allow` does not admit. Remove the dependency, or switch off the feature that brings it in.",
  },
  "allowed-by-wrapper": {
    severity: "note",
    summary: "A banned crate is used by one of its wrappers.",
    explanation: "Raised for each direct dependent of a banned crate that the ban lists in `wrappers`.",
  },
  "unmatched-wrapper": {
    severity: "warning",
    summary: "A banned crate is used by a crate that is not one of its wrappers.",
    explanation:
      "Raised beside `banned` for each direct dependent that the ban's `wrappers` do not list. Make that crate go through a wrapper, or add it to the list.",
  },
  "unused-wrapper": {
    severity: "warning",
    summary: "A wrapper does not depend on the banned crate.",
    explanation: "No crate of that name is a direct dependent of the banned crate. Remove the name from `wrappers`.",
  },
  "unmatched-member": {
    severity: "warning",
    summary: "A glob in the `members` of a ban or allowance selects no workspace member.",
    explanation:
      "The glob matches neither the name nor the directory of any member, or, in a ban, only of members that the graph leaves out. A ban that relies on it protects nothing. Correct the glob, or check with `--workspace`.",
  },
  allowed: {
    severity: "note",
    summary: "A crate matches an entry of `bans.allow`.",
    explanation: "Raised for each crate and each entry that admits it. An entry of `bans.deny` still applies.",
  },
  "not-allowed": {
    severity: "error",
    summary: "A crate is not in `bans.allow`.",
    explanation:
      "Once `bans.allow` has an entry, every crate needs one, workspace members too unless `bans.allow-workspace` is set. Add the crate to the list or remove the dependency.",
  },
  duplicate: {
    severity: "warning",
    levelKey: "bans.multiple-versions",
    summary: "A crate is in the graph in several versions.",
    explanation:
      "Each copy is compiled and linked, and their types do not mix. One version from two sources counts too. Update the dependents that hold the older versions, or list those versions in `bans.skip`. It is an error at any level for a crate banned with `deny-multiple-versions`.",
  },
  skipped: {
    severity: "note",
    summary: "A crate matches an entry of `bans.skip`.",
    explanation: "The crate does not count as a duplicate, and its wildcard dependencies are not reported.",
  },
  "skipped-by-root": {
    severity: "note",
    summary: "A crate lies in a tree of `bans.skip-tree`.",
    explanation: "The crate does not count as a duplicate, and its wildcard dependencies are not reported.",
  },
  "unmatched-skip": {
    severity: "warning",
    summary: "An entry of `bans.skip` matches no crate.",
    explanation:
      "No crate that is checked for duplicates matches it. Dev-dependencies are checked only with `bans.multiple-versions-include-dev`. Remove the entry.",
  },
  "unnecessary-skip": {
    severity: "warning",
    summary: "An entry of `bans.skip` matches a crate that has no duplicate.",
    explanation: "Only one version of the crate is left once `bans.skip-tree` is applied. Remove the entry.",
  },
  "unmatched-skip-root": {
    severity: "warning",
    summary: "An entry of `bans.skip-tree` matches no crate.",
    explanation: "No crate in the graph has that name and version. Remove the entry.",
  },
  wildcard: {
    severity: "note",
    levelKey: "bans.wildcards",
    summary: "A local crate accepts any version of a dependency.",
    explanation:
      "A requirement that is `*` or missing lets an update pick a release that breaks the build, and crates.io refuses to publish it. Give a version. `bans.allow-wildcard-paths` exempts path and git dependencies that are never published. Nothing is reported at the level `allow`.",
  },
  "unresolved-workspace-dependency": {
    severity: "note",
    summary: "A wildcard is inherited from another workspace.",
    explanation:
      "Raised beside `wildcard` when a path dependency inherits the requirement from a workspace of its own, so that the checked workspace has no entry for it. Give the version in that other workspace.",
  },
  "workspace-duplicate": {
    severity: "error",
    levelKey: "bans.workspace-dependencies.duplicates",
    summary: "A dependency is declared several times without being inherited from the workspace.",
    explanation:
      'Separate declarations drift apart. Declare it once in `[workspace.dependencies]` and write `workspace = true` in the members. A member can name the kinds that count in `package.metadata.cargo-deny.workspace-duplicates`: `""`, `"dev"` and `"build"`.',
  },
  "unused-workspace-dependency": {
    severity: "error",
    levelKey: "bans.workspace-dependencies.unused",
    summary: "No member inherits an entry of `[workspace.dependencies]`.",
    explanation:
      "No manifest of the workspace declares the entry with `workspace = true`, for any feature, platform or kind of dependency. Remove the entry, or inherit it.",
  },
  "default-feature-enabled": {
    severity: "note",
    levelKey: "bans.external-default-features",
    summary: "A crate's `default` feature is enabled.",
    explanation:
      "For members the level is `bans.workspace-default-features`. Write `default-features = false` in every dependent, or allow `default` for the crate in `bans.features`. Nothing is reported while the level is unset or `allow`.",
  },
  "feature-banned": {
    severity: "error",
    summary: "A feature that `bans.features` denies is enabled.",
    explanation: "Cargo unifies features, so one dependent that asks for it is enough. The paths show which ones do.",
  },
  "feature-not-explicitly-allowed": {
    severity: "error",
    summary: "An enabled feature is not in the crate's `allow` list.",
    explanation:
      "Once an entry of `bans.features` allows a feature, only the listed features and those they imply may be enabled. Switch the feature off or add it to the list.",
  },
  "exact-features-mismatch": {
    severity: "error",
    summary: "A crate's features differ from those of an `exact` entry.",
    explanation:
      "With `exact = true`, every enabled feature must be in `allow`, implied ones too, and every feature in `allow` must be enabled.",
  },
  "unknown-feature": {
    severity: "warning",
    summary: "The policy names a feature that the crate does not have.",
    explanation: "A misspelt or renamed feature is never matched, so a rule about it does nothing. Correct the name.",
  },
  "replaced-in-std": {
    severity: "error",
    levelKey: "bans.std-replacements.level",
    summary: "The standard library offers what a crate does, wholly or in part.",
    explanation:
      "Raised when a dependent's Rust version has at least one of the replacements. Move to the listed items, or add the crate to `bans.std-replacements.ignore`.",
  },
  "std-replacements-unavailable": {
    severity: "error",
    couldNotCheck: true,
    levelKey: "bans.std-replacements.level",
    summary: "The data on std replacements is missing or damaged, so the rule did not run.",
    explanation:
      "The data is a git repository that an online run fetches into the temporary directory. Fetch it with `deny fetch std-replacement` before going offline. It is a warning unless the level is `deny`.",
  },
  "unmatched-replacement-ignore": {
    severity: "warning",
    summary: "An entry of `bans.std-replacements.ignore` hides nothing.",
    explanation: "No crate that would be reported as `replaced-in-std` matches it. Remove the entry.",
  },
  ...buildCodes,
});
