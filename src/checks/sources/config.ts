import { specEntry } from "../../policy/config/package-spec.ts";
import { list, oneOf, placed, refine, string, type ValueOf } from "../../policy/config/shape.ts";
import { defaulted, optional, table } from "../../policy/config/table.ts";
import { level, url } from "../../policy/config/values.ts";
import { CRATES_IO_INDEX } from "../../project/cargo/source.ts";

/** These run from the loosest to the strictest. */
export const GIT_SPECS = ["any", "branch", "tag", "rev"] as const;

const gitUrl = refine(url, (text, place, problems) =>
  /^[^:]+:\//.test(text)
    ? text
    : problems.error(place, `'${text}' is not the URL of a repository`, {
        remedy: 'write it as in "https://HOST/PATH" or "ssh://git@HOST/PATH"',
      }),
);

const organizations = table({
  github: defaulted(list(placed(string)), [], "Users and organisations on github.com."),
  gitlab: defaulted(list(placed(string)), [], "Users and top-level groups on gitlab.com."),
  bitbucket: defaulted(list(placed(string)), [], "Workspaces on bitbucket.org."),
});

const allowedOverride = specEntry({ reason: optional(string, "Why the crate is overridden.") });

export const sourcesSection = table({
  unknownRegistry: defaulted(level, "warn", "For a crate from a registry that is not allowed."),
  unknownGit: defaulted(level, "warn", "For a crate from a git repository that is not allowed."),
  allowRegistry: defaulted(list(placed(url)), [CRATES_IO_INDEX], "Index URLs of the allowed registries."),
  allowGit: defaulted(list(placed(gitUrl)), [], "URLs of the allowed git repositories."),
  private: defaulted(list(placed(url)), [], "URLs below which every registry and repository is allowed."),
  allowOrg: defaulted(organizations, {}, "Owners whose git repositories are all allowed."),
  requiredGitSpec: defaulted(oneOf(...GIT_SPECS), "any", "The loosest kind of reference a git dependency may use."),
  unusedAllowedSource: defaulted(level, "warn", "For an allowed URL that no crate comes from."),
  unusedAllowedOrg: defaulted(level, "warn", "For an allowed owner that no crate comes from."),
  movingGitRev: defaulted(level, "allow", "For a `rev` that names a reference, which can move, and not a commit."),
  unusedPatch: defaulted(level, "allow", "For a `[patch]` entry that no dependency resolves to."),
  overriddenPatch: defaulted(level, "allow", "For a `[patch]` entry that another one takes precedence over."),
  ambiguousPatch: defaulted(level, "allow", "For a `[patch]` entry that stands in for several git references."),
  brokenPatchFile: defaulted(
    level,
    "allow",
    "For a patch file of a `[patch]` entry that is missing or does not apply.",
  ),
  unknownOverride: optional(
    level,
    "For a `[patch]`, `[replace]` or `paths` override that is not allowed. If unset, `deny` with `allow-override` and `allow` without it.",
  ),
  allowOverride: optional(list(allowedOverride), "The crates that may be overridden."),
});

export type SourcesConfig = ValueOf<typeof sourcesSection>;
