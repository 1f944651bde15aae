import { declareCodes } from "../../policy/diagnostics/code.ts";

const HOW_TO_SETTLE =
  "Update the crate, which `deny fix` does if the policy allows, or stop using it. If the advisory does not concern " +
  "you, add its id to `advisories.ignore` with a reason; the finding then stays as a note.";

export const advisoriesCodes = declareCodes("advisories", {
  vulnerability: {
    severity: "error",
    summary: "A crate has a known security vulnerability.",
    explanation: `The locked version is in none of the advisory's patched or unaffected ranges. ${HOW_TO_SETTLE} With \`advisories.cvss-threshold\`, lower scores only warn. \`deny explain ID\` shows the advisory.`,
  },
  notice: {
    severity: "error",
    summary: "A security notice concerns a crate.",
    explanation: `The advisory is informational, and neither \`unmaintained\` nor \`unsound\`. ${HOW_TO_SETTLE}`,
  },
  unmaintained: {
    severity: "error",
    summary: "A crate is no longer maintained.",
    explanation: `Nobody will fix what is found in it next. \`advisories.unmaintained\` says whose dependencies count. ${HOW_TO_SETTLE}`,
  },
  unsound: {
    severity: "error",
    summary: "A crate lets safe code cause undefined behaviour.",
    explanation: `\`advisories.unsound\` says whose dependencies count. ${HOW_TO_SETTLE}`,
  },
  "affected-copy": {
    severity: "note",
    levelKey: "advisories.affected-copies",
    summary: "A git, patched or vendored crate has the name and version of one with an advisory.",
    explanation:
      "Advisories speak of published crates, so a copy from anywhere else escapes them, although it usually has the " +
      "same flaw. Bring the copy up to a fixed version. If it already carries the fix, or only shares the name, add " +
      "the advisory's id to `advisories.ignore`. Off by default.",
  },
  "advisory-ignored": {
    severity: "note",
    summary: "An entry in `advisories.ignore` holds for a finding.",
    explanation: "The finding follows as a note, so that it can still be seen with `--log-level info`.",
  },
  "advisory-ignore-expired": {
    severity: "note",
    summary: "The ignore of an advisory has lapsed.",
    explanation:
      "Today (UTC) is after the entry's `expiry`, or `advisories.ignore-expiry`; a duration counts from the " +
      "advisory's date. The finding counts again. Settle it, or set a later expiry.",
  },
  "advisory-ignore-disallowed-dependent": {
    severity: "warning",
    summary: "A crate outside an ignore's `allow` list depends on the affected crate.",
    explanation:
      "The ignore was judged for the listed dependents only, so the finding counts again. Check how the new " +
      "dependent uses the crate, then add it to `allow` or remove the dependency.",
  },
  "advisory-ignore-allowed-dependent-missing": {
    severity: "warning",
    summary: "An ignore's `allow` list names a crate that does not depend on the affected crate.",
    explanation: "Remove it from the list, so that it cannot start to use the affected crate unnoticed.",
  },
  "advisory-ignore-out-of-scope": {
    severity: "warning",
    summary: "The affected crate is used outside the members or kinds that its ignore is limited to.",
    explanation:
      "An ignore with `members` or `kinds` holds only while it covers every use of the crate, so the finding counts " +
      "again. Check the use that the diagnostic names, then widen the entry or remove the dependency.",
  },
  "advisory-withdrawn": {
    severity: "warning",
    summary: "An ignored advisory has been withdrawn.",
    explanation: "A withdrawn advisory is never reported, so the entry in `advisories.ignore` can go.",
  },
  patched: {
    severity: "warning",
    levelKey: "advisories.patched",
    summary: "An ignored advisory can be settled by an update.",
    explanation:
      "Every dependent accepts a fixed version. Update the crate and remove the ignore; `deny fix` does both.",
  },
  "advisory-not-detected": {
    severity: "warning",
    levelKey: "advisories.unused-ignored-advisory",
    summary: "An ignored advisory matches no crate.",
    explanation: "The crate was updated or removed, or is out of scope. Remove the entry from `advisories.ignore`.",
  },
  "unknown-advisory": {
    severity: "warning",
    summary: "An ignored id is in no advisory database.",
    explanation:
      "The id is mistyped, is newer than the database, or is an alias. Unless OSV is on, only an advisory's own id " +
      "matches, not its CVE or GHSA number.",
  },
  yanked: {
    severity: "warning",
    levelKey: "advisories.yanked",
    summary: "A locked version has been yanked from its registry.",
    explanation:
      "Authors yank a release that is broken or unsafe. Update the crate, or add `name@version` to " +
      "`advisories.ignore` with a reason.",
  },
  "yanked-ignored": {
    severity: "note",
    summary: "A yanked version is ignored.",
    explanation: "A package spec in `advisories.ignore` matches the crate.",
  },
  "yanked-not-detected": {
    severity: "warning",
    levelKey: "advisories.unused-ignored-advisory",
    summary: "A package spec in `advisories.ignore` matches no yanked crate.",
    explanation: "The crate was updated or removed, or its yank was undone. Remove the entry.",
  },
  "index-failure": {
    severity: "warning",
    couldNotCheck: true,
    summary: "Whether a crate is yanked could not be found out.",
    explanation:
      "The registry's index has no entry for the version, or none is at hand: a vendor folder has no index, and an " +
      "offline run fetches none. It is an error if `advisories.yanked` is `deny`. Run `deny fetch` with network " +
      "access, or set `advisories.disable-yank-checking`.",
  },
  "index-cache-load-failure": {
    severity: "error",
    couldNotCheck: true,
    summary: "The copies of the registry index on this machine could not be read.",
    explanation:
      "An offline run could check no crate for yanks. Remove the cause that the diagnostic names, or set " +
      "`advisories.disable-yank-checking`.",
  },
  "too-recent": {
    severity: "error",
    levelKey: "advisories.release-age.level",
    summary: "A locked version is younger than `advisories.release-age.minimum`.",
    explanation:
      "Most malicious releases are found and removed within days, so waiting avoids them. Go back to an older " +
      "version, wait, or list the version in `advisories.release-age.ignore` once you have reviewed it.",
  },
  "unknown-release-date": {
    severity: "warning",
    couldNotCheck: true,
    levelKey: "advisories.release-age.unknown",
    summary: "The age of a locked version could not be found out.",
    explanation:
      "The index entry has no `pubtime`, or is not at hand. Run `deny fetch` with network access. If the registry " +
      "gives no dates, list its crates in `advisories.release-age.ignore`.",
  },
  "too-recent-not-detected": {
    severity: "warning",
    levelKey: "advisories.unused-ignored-advisory",
    summary: "An entry in `advisories.release-age.ignore` is no longer needed.",
    explanation: "The version that it names has come of age or is not in the graph. Remove the entry.",
  },
});
