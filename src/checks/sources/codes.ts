import { declareCodes } from "../../policy/diagnostics/code.ts";

export const sourcesCodes = declareCodes("sources", {
  "source-not-allowed": {
    severity: "warning",
    levelKey: "sources.unknown-registry",
    summary: "A crate comes from a registry or git repository that is not allowed.",
    explanation:
      "For git the level is `sources.unknown-git`. Scheme, host, port and path must match an entry of `allow-registry` or `allow-git`, lie below one of `private`, or belong to an owner in `allow-org`. Path crates are not checked. Allow the source if you trust it, or take the crate from one that you do.",
  },
  "allowed-source": {
    severity: "note",
    summary: "A crate comes from an allowed source.",
    explanation: "Raised for each crate that `allow-registry`, `allow-git` or `private` admits, except from crates.io.",
  },
  "allowed-by-organization": {
    severity: "note",
    summary: "A crate comes from a repository of an allowed owner.",
    explanation: "Raised for each git crate that `sources.allow-org` admits and no URL does.",
  },
  "git-source-underspecified": {
    severity: "error",
    summary: "A git dependency uses a looser reference than `sources.required-git-spec` permits.",
    explanation:
      "From loose to strict: no reference, `branch`, `tag`, `rev`. The commit in the lockfile does not count, since `cargo update` moves it. Write a stricter reference in the manifest.",
  },
  "unmatched-source": {
    severity: "warning",
    levelKey: "sources.unused-allowed-source",
    summary: "No crate comes from an allowed URL.",
    explanation: "The URL admits no crate, or an earlier entry already admits them all. Remove it.",
  },
  "unmatched-organization": {
    severity: "warning",
    levelKey: "sources.unused-allowed-org",
    summary: "No crate comes from an allowed owner.",
    explanation: "The owner admits no crate that an allowed URL does not already admit. Remove it.",
  },
  "moving-git-rev": {
    severity: "note",
    levelKey: "sources.moving-git-rev",
    summary: "A `rev` names a reference that can move, not a commit.",
    explanation:
      "Cargo takes any name for a `rev`, such as `refs/pull/1/head` or `main`. It satisfies `required-git-spec`, yet whoever controls the reference decides what the next `cargo update` brings. Write the commit. Nothing is reported at the level `allow`.",
  },
  "unused-patch": {
    severity: "note",
    levelKey: "sources.unused-patch",
    summary: "A `[patch]` entry has no effect.",
    explanation:
      "No dependency resolves to it, so the build uses the unpatched crate or none. Usually the patch's version no longer fits the requirement, or the table stands in a member's manifest, where Cargo ignores it. Nothing is reported at the level `allow`.",
  },
  "overridden-patch": {
    severity: "note",
    levelKey: "sources.overridden-patch",
    summary: "Another `[patch]` entry is used in place of this one.",
    explanation:
      "An entry in Cargo's config silently wins over one with the same key in the manifest or in a config file further away. Remove one of them. Nothing is reported at the level `allow`.",
  },
  "ambiguous-patch": {
    severity: "note",
    levelKey: "sources.ambiguous-patch",
    summary: "A `[patch]` entry matches several git references of one URL.",
    explanation:
      "A patch names a repository, not a branch, tag or commit, so dependents that ask for different ones can all get the same code. Make them agree on one reference. Nothing is reported at the level `allow`.",
  },
  "broken-patch-file": {
    severity: "note",
    levelKey: "sources.broken-patch-file",
    summary: "A patch file of a `[patch]` entry is missing or does not apply.",
    explanation:
      "The unified diffs in `patches` or `patchfiles` must apply to the entry's source in order, with all their context lines. Make the diff again against that source. Nothing is reported at the level `allow`.",
  },
  "override-not-allowed": {
    severity: "note",
    levelKey: "sources.unknown-override",
    summary: "A `[patch]`, `[replace]` or `paths` override is not in `sources.allow-override`.",
    explanation:
      "An override swaps a crate's code under its usual name, and a path override escapes every other rule about sources. Remove it, or list the crate. Nothing is reported at the level `allow`.",
  },
  "allowed-override": {
    severity: "note",
    summary: "An override is in `sources.allow-override`.",
    explanation: "Raised for each `[patch]`, `[replace]` or `paths` override that the list admits.",
  },
  "unmatched-override": {
    severity: "warning",
    summary: "An entry of `sources.allow-override` admits no override.",
    explanation: "Nothing overrides that crate any longer, so the entry would admit a new override unseen. Remove it.",
  },
});
