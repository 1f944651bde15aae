import { expressionIn, licensee } from "../../../checks/licenses/spdx-shapes.ts";
import type { Problems } from "../../../policy/config/problems.ts";
import { deprecated } from "../../../policy/config/retired.ts";
import type { Setting, TableSetting } from "../../../policy/config/setting.ts";
import {
  anything,
  boolean,
  count,
  dictionary,
  list,
  refine,
  type Shape,
  string,
  type ValueOf,
} from "../../../policy/config/shape.ts";
import { defaulted, type Field, optional, required, table } from "../../../policy/config/table.ts";
import { didYouMean } from "../../../policy/diagnostics/nearest.ts";

const WORKAROUNDS =
  "bitvec chrono clap cocoa gtk linux-raw-sys prost ring rustix rustls sentry tonic tract unicode-ident wasmtime";

const expression = expressionIn({ deprecatedIds: true, anyLetterCase: true });

const pinnedFile = table({
  path: required(string, "Relative to the crate for `files`, to its repository for `git`."),
  checksum: required(string, "The SHA-256 of the file, or of the part from `start` to `end`."),
  license: optional(expression, "The licenses that this text is for; all of the crate's by default."),
  start: optional(string, "The text begins with the first occurrence of this."),
  end: optional(string, "The text ends with the next occurrence of this."),
});

const clarification = refine(
  table({
    license: required(expression, "The crate's license, in place of what the crate itself says."),
    overrideGitCommit: optional(string, "The commit or tag for `git`; by default the one it was published from."),
    files: defaulted(list(pinnedFile), [], "Texts in the crate."),
    git: defaulted(list(pinnedFile), [], "Texts in the crate's repository."),
  }),
  (value, place, problems) => {
    if (value.files.length + value.git.length > 0 || problems.hasErrors) return value;
    return problems.error(place, "this clarification names no file", {
      remedy: "add `files` or `git`; `deny about clarify` drafts an entry",
    });
  },
);

const crateConfigs = dictionary(
  table({
    accepted: defaulted(list(licensee), [], "More licenses for this crate, ranked after the others."),
    clarify: optional(clarification, "The crate's license and its texts."),
  }),
);

const workaround = refine(string, (name, place, problems) => {
  const names = WORKAROUNDS.split(" ");
  if (!names.includes(name)) {
    problems.warn(place, `cargo-about has no workaround named '${name}'`, {
      remedy: didYouMean(name, names) ?? "remove it, unless that crate has several licenses in one file",
    });
  }
  return name;
});

const retired: Field<unknown> = deprecated(
  optional(anything, "Ignored."),
  "remove it: ClearlyDefined is not consulted",
);

const settings = table({
  accepted: required(list(licensee), "The licenses that crates may be used under, most preferred first."),
  targets: defaulted(list(string), [], "Keeps only what one of these platforms needs."),
  ignoreBuildDependencies: defaulted(boolean, false, "Leaves out build-dependencies."),
  ignoreDevDependencies: defaulted(boolean, false, "Leaves out dev-dependencies."),
  ignoreTransitiveDependencies: defaulted(boolean, false, "Keeps only the members and their direct dependencies."),
  maxDepth: optional(count, "How many levels of each crate are searched for license files."),
  workarounds: defaulted(list(workaround), [], "Crates whose files are split into the licenses they hold."),
  private: defaulted(
    table({
      ignore: defaulted(boolean, false, "Leaves out crates with `publish = false`."),
      registries: defaulted(list(string), [], "A crate that may be published only to these is private too."),
    }),
    {},
    "Your own unpublished crates. Their dependencies are still listed.",
  ),
  noClearlyDefined: retired,
  clearlyDefinedTimeoutSecs: retired,
  filterNoassertion: retired,
});

export type AboutClarification = ValueOf<typeof clarification>;
export type AboutPinnedFile = ValueOf<typeof pinnedFile>;
export type AboutConfig = ValueOf<typeof settings> & { readonly crates: ValueOf<typeof crateConfigs> };

/** Every table but `[private]` is named after a crate. */
export const aboutConfig: Shape<AboutConfig> = {
  read(setting: Setting, problems: Problems): AboutConfig | undefined {
    const entries = setting.kind === "table" ? [...setting.entries] : [];
    const part = (ofCrates: boolean): TableSetting => ({
      kind: "table",
      place: setting.place,
      entries: new Map(entries.filter(([key, { kind }]) => (kind === "table" && key !== "private") === ofCrates)),
    });
    const [general, crates] = [settings.read(part(false), problems), crateConfigs.read(part(true), problems)];
    return general && crates && { ...general, crates };
  },
  schema: () => ({ ...settings.schema(), ...crateConfigs.schema() }),
};
