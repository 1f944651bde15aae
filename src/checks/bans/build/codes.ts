import type { CodeDeclaration } from "../../../policy/diagnostics/code.ts";

export const buildCodes = {
  "build-script-not-allowed": {
    severity: "error",
    summary: "A crate has a build script and is not in `bans.build.allow-build-scripts`.",
    explanation:
      "A build script runs with the rights of whoever builds. Review it, then add the crate to the list, or pin the script with its checksum as `build-script` in `bans.build.bypass`.",
  },
  "unmatched-allow-build-script": {
    severity: "warning",
    summary: "An entry of `bans.build.allow-build-scripts` matches no crate.",
    explanation: "The crate has left the graph, or an earlier entry already matches it. Remove the entry.",
  },
  "allowed-crate-without-build-script": {
    severity: "warning",
    summary: "A crate in `bans.build.allow-build-scripts` has no build script.",
    explanation: "The entry would let a later release add one unnoticed. Remove it.",
  },
  "detected-executable": {
    severity: "error",
    levelKey: "bans.build.executables",
    summary: "A crate that runs at build time contains a native executable.",
    explanation:
      "The file starts like an ELF, PE or Mach-O binary, or with `include-archives` like a static library. It cannot be reviewed as source can. If it is expected, allow it in `bans.build.bypass`, best with its checksum.",
  },
  "detected-executable-script": {
    severity: "note",
    levelKey: "bans.build.interpreted",
    summary: "A crate that runs at build time contains a script.",
    explanation: "The file starts with a `#!` line. If it is expected, allow it in `bans.build.bypass`.",
  },
  "denied-by-extension": {
    severity: "error",
    summary: "A crate that runs at build time contains a file with a refused extension.",
    explanation:
      "The extension is in `bans.build.script-extensions`, or among those of `enable-builtin-globs`. If the file is expected, allow it in `bans.build.bypass`.",
  },
  "unable-to-check-path": {
    severity: "error",
    couldNotCheck: true,
    summary: "A file of a scanned crate cannot be read.",
    explanation: "What was not read was not checked. Repair the file, or allow it in `bans.build.bypass`.",
  },
  "non-root-path": {
    severity: "error",
    couldNotCheck: true,
    summary: "A scanned crate has a link to a file outside it that cannot be read.",
    explanation:
      "What the link will point at during a build is not part of the crate and was not checked. Remove the link, or allow it in `bans.build.bypass`.",
  },
  "non-utf8-path": {
    severity: "warning",
    couldNotCheck: true,
    summary: "A file of a scanned crate has a name that is not UTF-8.",
    explanation: "The file was not checked. Rename it, or review it by other means.",
  },
  "path-bypassed": {
    severity: "help",
    summary: "A file is allowed by its path.",
    explanation: "The crate's entry in `bans.build.bypass` lists the file without a checksum, so it is not scanned.",
  },
  "path-bypassed-by-glob": {
    severity: "help",
    summary: "A file is allowed by a glob.",
    explanation:
      "The file matches the `allow-globs` of the crate's entry in `bans.build.bypass`, so it is not scanned.",
  },
  "checksum-match": {
    severity: "help",
    summary: "A file has the checksum that its bypass expects.",
    explanation: "The file or build script is the one that was reviewed.",
  },
  "checksum-mismatch": {
    severity: "error",
    summary: "A file does not have the checksum that its bypass expects.",
    explanation:
      "The file has changed since it was reviewed. Review it again and update the checksum. For `build-script` this is a warning, and the crate is then checked as if that key were absent.",
  },
  "features-enabled": {
    severity: "note",
    summary: "A crate is checked in spite of its build script's checksum.",
    explanation: "One of the `required-features` of its entry in `bans.build.bypass` is enabled.",
  },
  "unmatched-bypass": {
    severity: "warning",
    summary: "An entry of `bans.build.bypass` applies to no crate.",
    explanation: "No crate that is checked matches it, or an earlier entry already does. Remove the entry.",
  },
  "unmatched-path-bypass": {
    severity: "warning",
    summary: "A bypass allows a file that the crate does not have.",
    explanation: "Paths are relative to the crate's directory and case-sensitive. Correct the path or remove it.",
  },
  "unmatched-glob": {
    severity: "warning",
    summary: "A glob of a bypass matches no file of the crate.",
    explanation: "Globs are relative to the crate's directory and case-sensitive. Correct the glob or remove it.",
  },
} satisfies Record<string, CodeDeclaration>;
