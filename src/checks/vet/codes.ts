import { declareCodes } from "../../policy/diagnostics/code.ts";

export const vetCodes = declareCodes("vet", {
  unvetted: {
    severity: "error",
    summary: "No chain of audits shows that a crate meets the criteria asked of it.",
    explanation:
      "Each crate from crates.io needs, for each criterion that its dependents require, a chain from a full audit, " +
      "wildcard audit, trusted publisher or exemption through delta audits to its exact version.\n\n" +
      "`deny vet suggest` names the smallest review that completes the chain, and `deny vet certify` records it. " +
      "`deny vet add-exemption` lets the crate pass without one.",
  },
  "violation-conflict": {
    severity: "error",
    summary: "An audit or exemption grants what a recorded violation denies.",
    explanation:
      "A violation says that some versions of a crate fail a criterion. An audit or exemption of such a version for " +
      "that criterion contradicts it, even if the version is not the one in use.\n\n" +
      "Move to a version outside the violation and remove the audit or exemption. If an import brings in one side " +
      "and you disagree, name the crate in that import's `exclude`.",
  },
  "violation-overlooked": {
    severity: "warning",
    summary: "A crate in use has a recorded violation, but passes through trust in its publisher.",
    explanation:
      "Only audits and exemptions can conflict with a violation. A version that a wildcard audit, a trusted " +
      "publisher or an unpublished-version record covers passes in spite of one.\n\n" +
      "Move to another version, or end the wildcard audit or trusted entry before the release. " +
      "`-D violation-overlooked` makes this an error.",
  },
  "patched-unvetted": {
    severity: "error",
    levelKey: "vet.patched",
    summary: "A crate from crates.io is replaced by a copy that nothing vets.",
    explanation:
      "Only packages from crates.io need audits, so swapping one for a path or git copy with `[patch]`, `[replace]` " +
      "or `paths` would take it out of vetting.\n\n" +
      "Set `audit-as-crates-io` in its policy in `config.toml`: `true` to require audits of it, `false` if it is " +
      "your own code. `deny vet regenerate audit-as-crates-io` writes the policy.",
  },
  "namesake-unvetted": {
    severity: "warning",
    summary: "A path or git package has entries in the store, which do not apply to it.",
    explanation:
      "The store has audits or exemptions under this package's name, so it is probably a copy of a published crate. " +
      "As it does not come from crates.io, it needs no audit until its policy says so.\n\n" +
      "Set `audit-as-crates-io` in its policy in `config.toml`, or run `deny vet regenerate audit-as-crates-io`.",
  },
  "policy-mismatch": {
    severity: "error",
    summary: "A policy in the store fits no package, or does not name the version that it is about.",
    explanation:
      "A policy that fits nothing is usually left over from an update, and the new version goes without it. A policy " +
      'for a crate from crates.io must be written as `[policy."name:version"]`. In a store from a ' +
      "cargo-vet before 0.10, which allowed both, this is a warning.\n\n" +
      "Correct the key in `config.toml`, or remove the policy.",
  },
  "imports-outdated": {
    severity: "error",
    couldNotCheck: true,
    summary: "`imports.lock` does not match the imports in `config.toml`.",
    explanation:
      "This check reads imported audits from `imports.lock` alone. An import was added or removed, or a crate " +
      "excluded, since that file was written.\n\nRun `deny vet` with network access and commit `imports.lock`.",
  },
  "store-layout": {
    severity: "error",
    levelKey: "vet.layout",
    summary: "A file of the store is not in the standard layout.",
    explanation:
      "The file was edited by hand, has a key that means nothing, or was written by an older cargo-vet. " +
      "`cargo vet --locked` refuses such a store. A store from before 0.10, or one that differs only in quotes or " +
      "line ends, gets a warning. An unknown key in a current store is an error whatever `vet.layout` says, since a " +
      "misspelling can void a policy, unless it is in an exemption, wildcard audit or trusted entry.\n\nCorrect the key, or run `deny vet fmt`.",
  },
  "unused-exemption": {
    severity: "note",
    levelKey: "vet.unused-exemptions",
    summary: "No crate needs an exemption.",
    explanation:
      "The exempted version has left the graph or has been audited since. If it came back, it would pass " +
      "unnoticed.\n\nRun `deny vet prune`.",
  },
});
