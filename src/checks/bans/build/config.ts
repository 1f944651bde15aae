import { glob } from "../../../policy/config/glob.ts";
import { specEntry } from "../../../policy/config/package-spec.ts";
import { placeBeside } from "../../../policy/config/retired.ts";
import { boolean, list, placed, refine, string, type ValueOf } from "../../../policy/config/shape.ts";
import { defaulted, type Field, optional, required, table } from "../../../policy/config/table.ts";
import { level, sha256 } from "../../../policy/config/values.ts";
import type { Edit } from "../../../policy/diagnostics/diagnostic.ts";

const extension = refine(
  string,
  (text, place, problems) =>
    /^[a-z0-9]*$/i.test(text)
      ? text
      : problems.error(place, `'${text}' is not a file extension`, {
          remedy: 'write only ASCII letters and digits, without the dot, as in "py"',
        }),
  { pattern: "^[a-zA-Z0-9]*$" },
);

const relativePath = refine(string, (text, place, problems) =>
  /^(?:[a-z]:)?[/\\]/i.test(text)
    ? problems.error(place, `'${text}' is an absolute path`, { remedy: "write it relative to the crate's directory" })
    : text.replace(/\/(?:\.?\/)+/g, "/"),
);

const allowedFile = table({
  path: required(placed(relativePath), "The file, relative to the crate's directory."),
  checksum: optional(placed(sha256), "The SHA-256 that the file must have."),
});

const bypass = specEntry({
  buildScript: optional(placed(sha256), "The SHA-256 of a reviewed build script. While it matches, the crate passes."),
  requiredFeatures: defaulted(list(placed(string)), [], "If one of these is enabled, `build-script` is not enough."),
  allowGlobs: defaulted(list(placed(glob)), [], "Globs of files that are not scanned. `*` also matches `/`."),
  allow: defaulted(list(allowedFile), [], "Single files that are not scanned."),
});

const allowedScript = specEntry({});

export const buildSection = table({
  allowBuildScripts: optional(list(allowedScript), "If set, the only crates that may have a build script."),
  executables: defaulted(level, "deny", "For a native executable or library among a crate's files."),
  interpreted: defaulted(level, "allow", "For a script with a `#!` line among a crate's files."),
  scriptExtensions: defaulted(list(placed(extension)), [], "Extensions of files that are refused, without the dot."),
  enableBuiltinGlobs: defaulted(boolean, false, "Also refuses the extensions of common scripting languages."),
  includeDependencies: defaulted(boolean, false, "Also scans all that a build script's crate or a proc-macro uses."),
  includeWorkspace: defaulted(boolean, false, "Also checks workspace members."),
  includeArchives: defaulted(boolean, false, "Counts static libraries (`ar` archives) as executables."),
  bypass: defaulted(list(bypass), [], "Exceptions for single crates. The first entry that matches a crate is used."),
});

const oldList = optional(
  refine(list(allowedScript), (entries) => entries, { deprecated: true }),
  "The old place of `build.allow-build-scripts`. No files are scanned.",
);

/** Unlike other deprecated keys, `bans.allow-build-scripts` warns without a code, as in cargo-deny. */
export const oldBuildScriptList: Field<readonly AllowedScript[] | undefined> = {
  ...oldList,
  isRetired: true,
  read(setting, problems, parent): readonly AllowedScript[] | undefined {
    if (!setting) return undefined;
    const { place } = setting;
    const edits: Edit[] = [
      { kind: "move", place, keyPath: ["bans", "build", "allow-build-scripts"] },
      { kind: "set", place: placeBeside(place, "build", "executables"), value: "allow" },
    ];
    problems.warn({ ...place, part: "key" }, "the key 'bans.allow-build-scripts' is deprecated", {
      notes: ["it is ignored if there is a [bans.build] table"],
      remedy: 'move it into [bans.build], and set executables = "allow" there to leave the files unscanned',
      // Beside that table the list has no effect, and moving it would give it one.
      edits: parent.entries.has("build") ? [] : edits,
    });
    return oldList.read(setting, problems, parent);
  },
};

export type BuildConfig = ValueOf<typeof buildSection>;
export type Bypass = ValueOf<typeof bypass>;
export type AllowedFile = ValueOf<typeof allowedFile>;
export type AllowedScript = ValueOf<typeof allowedScript>;
