import { declareCodes } from "../../policy/diagnostics/code.ts";

export const licensesCodes = declareCodes("licenses", {
  accepted: {
    severity: "help",
    summary: "The policy allows a crate's license.",
    explanation: "Raised for each crate whose license expression the policy satisfies. Nothing needs doing.",
  },
  rejected: {
    severity: "error",
    summary: "The policy does not allow a crate's license.",
    explanation:
      "A license is refused unless `licenses.allow` or the crate's entry in `licenses.exceptions` names it. " +
      "`A OR B` needs one of the two, `A AND B` both. An id with `WITH` and each GNU id (`GPL-3.0`, `GPL-3.0-only`, " +
      "`GPL-3.0-or-later`) must be named exactly.\n\n" +
      "If you can meet the license's terms, allow it, for all crates or for this one. Otherwise replace the crate.",
  },
  "bundled-license": {
    severity: "warning",
    levelKey: "licenses.bundled",
    summary: "A crate builds in files under a license that the policy does not allow.",
    explanation:
      "A crate's `license` field covers its own code. A C library, a font, data or a borrowed module in it may have " +
      "other terms, which a license file, an SPDX tag, a header or the font itself states. The finding names that " +
      "file, and why it is taken to ship. All features and targets count. `LicenseRef-unknown` stands for terms " +
      "that were not recognised. Nothing is looked for unless `licenses.bundled` is `warn` or `deny`.\n\n" +
      "If you can meet the terms, allow the license, for all crates or for this one. If the files are not in your " +
      "build, state the crate's whole license in `[[licenses.clarify]]`.",
  },
  "bundled-license-unread": {
    severity: "warning",
    levelKey: "licenses.bundled",
    couldNotCheck: true,
    summary: "The terms of a file that a crate may build in could not be read.",
    explanation:
      "A font is damaged, a license file is not text, or a file is malformed or past a limit, so the crate may " +
      "bundle a license that was not found.\n\n" +
      "Read the crate's terms, and state its whole license in `[[licenses.clarify]]`.",
  },
  unlicensed: {
    severity: "error",
    summary: "No license was found for a crate.",
    explanation:
      "The crate has no clarification, no usable `license` field and no license file that was recognised. Without a " +
      "license you may have no right to use it. A warning that says what was looked at comes with the error.\n\n" +
      "Read the crate's terms and record them in `[[licenses.clarify]]`. For a crate of your own, set `license` in its " +
      "manifest, or set `publish = false` there and `licenses.private.ignore = true` in the policy.",
  },
  "no-license-field": {
    severity: "warning",
    summary: "A crate's manifest has no `license` field.",
    explanation:
      "The license is then guessed from the crate's license files, which may miss a part of it. " +
      "Add the field to a crate of your own; for another's, record the license in `[[licenses.clarify]]`.",
  },
  "empty-license-field": {
    severity: "warning",
    summary: "A crate's `license` field is empty.",
    explanation:
      "The license is then guessed from the crate's license files, which may miss a part of it. " +
      "Fill in the field of a crate of your own; for another's, record the license in `[[licenses.clarify]]`.",
  },
  "parse-error": {
    severity: "warning",
    summary: "A crate's `license` field is not a valid SPDX expression.",
    explanation:
      "Deprecated ids, a `+` after a GNU id and informal names such as `apache2` are still understood. " +
      "If the field cannot be understood at all, the crate's license files decide.\n\n" +
      "Correct the field of a crate of your own; for another's, record the license in `[[licenses.clarify]]`.",
  },
  "gather-failure": {
    severity: "warning",
    summary: "A license file is missing or was not recognised.",
    explanation:
      "The file resembles no SPDX license as closely as `licenses.confidence-threshold` asks, so its terms are not " +
      "part of the verdict: if another file of the crate is recognised, that one decides alone.\n\n" +
      "Read the file, and record the crate's whole license in `[[licenses.clarify]]`.",
  },
  "missing-clarification-file": {
    severity: "warning",
    summary: "A file that a clarification pins is not in the crate.",
    explanation:
      "The clarification is passed over for this crate. See where this version keeps its license, read it, " +
      "and correct `license-files`; or limit the entry to the versions that it was written for.",
  },
  "stale-clarification": {
    severity: "warning",
    summary: "A file that a clarification pins has changed.",
    explanation:
      "The file's hash is not the one in `license-files` and no other clarification applies, so the crate is judged " +
      "by its own `license` field or files. The terms may have changed.\n\n" +
      "Read the file again. If the expression is still right, write the new hash, which the diagnostic gives.",
  },
  "skipped-private-workspace-crate": {
    severity: "note",
    summary: "A private crate's license was not checked.",
    explanation:
      "`licenses.private.ignore` is on, and the crate has `publish = false`, may be published only to " +
      "`licenses.private.registries`, or comes from one of `licenses.private.ignore-sources`. " +
      "Its dependencies are still checked.",
  },
  "license-not-encountered": {
    severity: "warning",
    levelKey: "licenses.unused-allowed-license",
    summary: "No crate has a license that the policy allows.",
    explanation:
      "An unused entry of `licenses.allow` would let a new crate in without anyone looking. Remove it, by hand or with " +
      '`deny fix`, or set `licenses.unused-allowed-license = "allow"` if the list is meant to be general.',
  },
  "license-exception-not-encountered": {
    severity: "warning",
    levelKey: "licenses.unused-license-exception",
    summary: "A license exception allowed nothing.",
    explanation:
      "No checked crate matches the entry of `licenses.exceptions`, the crate has none of the entry's licenses, or an " +
      "earlier entry matches it first. Remove the entry, by hand or with `deny fix`.",
  },
});
