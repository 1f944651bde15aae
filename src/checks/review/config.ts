import { specEntry } from "../../policy/config/package-spec.ts";
import { list, refine, string, type ValueOf } from "../../policy/config/shape.ts";
import { defaulted, optional, required, table } from "../../policy/config/table.ts";
import { level } from "../../policy/config/values.ts";

const reason = refine(string, (text, place, problems) =>
  text.trim()
    ? text
    : problems.error(place, "the reason is empty", { remedy: "say what was read, and why it is fine" }),
);

const contentId = refine(string, (text, place, problems) =>
  /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/i.test(text)
    ? text.toLowerCase()
    : problems.error(place, "this is neither a SHA-256 checksum nor a commit", { remedy: "copy it from Cargo.lock" }),
);

const acceptance = refine(
  specEntry({
    reason: required(reason, "What was read, and why it is fine."),
    checksum: optional(
      contentId,
      "The checksum or git commit in `Cargo.lock`. Needed for a crate from git, and where the earlier revision has that version.",
    ),
  }),
  (entry, _, problems) => {
    const { name, requirement: [first, ...others] = [], place } = entry.spec;
    if (first?.operator === "=" && first.patch !== undefined && others.length === 0) return entry;
    return problems.error(place, "an acceptance is for one version", { remedy: `write it as in "${name}@1.2.3"` });
  },
);

export const reviewSection = table({
  accept: defaulted(list(acceptance), [], "Versions that someone has looked at. Their findings become notes."),
  dormantCrate: defaulted(level, "deny", "For a release that ends a year of silence and adds a young dependency."),
  buildTimeAccess: defaulted(
    level,
    "deny",
    "For build-time code that uses the network, starts a downloader or reads credentials, if a compatible release " +
      "gains it or a young crate brings it.",
  ),
  runTimeAccess: defaulted(
    level,
    "deny",
    "For a young crate whose library names a file of secrets and uses the network.",
  ),
  gainedExecutable: defaulted(level, "deny", "For a native executable that a compatible release gains."),
  similarName: defaulted(level, "deny", "For a young crate whose name is close to another."),
  changedChecksum: defaulted(level, "deny", "For a version that gets another checksum."),
  movedToCratesIo: defaulted(level, "deny", "For a crate that moves from a private source to crates.io."),
  youngCrate: defaulted(level, "warn", "For a crate that arrives less than 30 days after its first release."),
  notableBuildCode: defaulted(level, "warn", "For weaker signs in build-time code."),
  notableBinary: defaulted(level, "warn", "For native code that arrives or changes in another way."),
  changedSource: defaulted(level, "warn", "For any other move to another source."),
  unknownAge: defaulted(level, "deny", "For a crate whose verdict depends on a publish time that the index lacks."),
  selfAccepted: defaulted(
    level,
    "warn",
    "For an error that the change excuses by editing `[review]`. The level is that of the earlier revision.",
  ),
  unusedAcceptance: defaulted(level, "warn", "For an entry of `accept` whose version is not in the lockfile."),
});

export type ReviewConfig = ValueOf<typeof reviewSection>;

export type Acceptance = ReviewConfig["accept"][number];

export interface ReviewPolicy {
  readonly config: ReviewConfig;
  /** This is the base's `[review]`, if the change may have edited it. */
  readonly earlierConfig: ReviewConfig | undefined;
  /** The audits of this vet store count as acceptances. */
  readonly storePath: string | undefined;
}
