import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { LOWEST_SCORE, RATINGS } from "../../evidence/advisories/cvss/rating.ts";
import {
  boolean,
  either,
  integer,
  list,
  number,
  oneOf,
  type Placed,
  placed,
  refine,
  type Shape,
  string,
  type ValueOf,
} from "../../policy/config/shape.ts";
import { defaulted, optional, required, table } from "../../policy/config/table.ts";
import { duration, level, url } from "../../policy/config/values.ts";
import { cargoHome } from "../../project/cargo/config.ts";
import { expiry, ignores, specWithReason, withoutRepeats } from "./ignore-config.ts";
import { reachOnceLevel, removedLevel, severityThreshold, singleDatabaseUrl } from "./retired-config.ts";

const VARIABLE = /\$(?:(\w+)|\{(\w+)(?::-([^}]*))?\})/g;

/** A path that may begin with `~` and hold variables. */
const pathTemplate: Shape<Placed<string>> = refine(string, (value, place, problems) => {
  const start = value.replace(VARIABLE, (use) => " ".repeat(use.length)).indexOf("$");
  if (start < 0) return { value, place };
  return problems.error({ ...place, within: { start, end: value.length } }, "this '$' begins no variable", {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the syntax of the key
    remedy: "write $NAME, ${NAME} or ${NAME:-default}",
  });
});

const databaseUrls = refine(list(placed(url)), (urls, _, problems) =>
  withoutRepeats(urls, ({ value }) => new URL(value).href.toLowerCase(), problems).map(({ value }) => value),
);

const feedUrl = refine(url, (text, place, problems) =>
  /^(?:https?|file):\/\//i.test(text)
    ? text
    : problems.error(place, "OSV records cannot be fetched from this kind of URL", {
        code: "custom",
        remedy: "give the https:// address of a zip archive, or a file:// address",
      }),
);

const score = either(
  (setting) => setting.kind === "scalar" && typeof setting.value === "string",
  refine(oneOf(...RATINGS), (rating) => LOWEST_SCORE[rating]),
  refine(
    number,
    (value, place, problems) =>
      value >= 0 && value <= 10
        ? value
        : problems.error(place, `${value} is not a CVSS score`, {
            code: "custom",
            remedy: 'write a number from 0 to 10, or a rating such as "high"',
          }),
    { minimum: 0, maximum: 10 },
  ),
);

const informationalLevels = table({
  notice: defaulted(level, "deny", "For a security notice."),
  unmaintained: defaulted(level, "deny", "For an unmaintained crate."),
  unsound: defaulted(level, "deny", "For an unsound crate."),
});

const releaseAge = table({
  minimum: required(duration, "How long ago a locked version must have been published, such as `P7D`."),
  level: defaulted(level, "deny", "The level of a younger version."),
  unknown: defaulted(level, "warn", "The level of a version whose date the index does not give."),
  ignore: defaulted(list(specWithReason), [], "Crates that may be of any age."),
});

export const advisoriesSection = table({
  dbPath: optional(
    pathTemplate,
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the syntax of the key
    "The folder that holds the databases, by default `$CARGO_HOME/advisory-dbs`. It may use `~`, `$NAME` and `${NAME:-default}`; a relative path starts at the working directory.",
  ),
  dbUrls: defaulted(databaseUrls, [], "The git repositories of the advisory databases. None means RustSec's."),
  osv: optional(
    boolean,
    "Also reads OSV's export for crates.io, which adds GitHub's advisories and the malware feed. Off unless this or `osv-url` is set.",
  ),
  osvUrl: optional(
    feedUrl,
    "A mirror of OSV's export, to use in its place: a zip archive on the web, or a `file:` URL of one or of a folder.",
  ),
  osvFeeds: defaulted(
    list(feedUrl),
    [],
    "More sources of OSV records, such as a company's own, each given as in `osv-url`.",
  ),
  gitFetchWithCli: defaulted(boolean, false, "Fetches the databases with the `git` program."),
  maximumDbStaleness: defaulted(
    duration,
    "P90D",
    "How long ago a database may have been fetched, in a run that does not fetch or whose fetch fails outside CI. A yank status that cannot be refreshed has the same limit.",
  ),
  unmaintained: defaulted(
    reachOnceLevel("unmaintained"),
    "workspace",
    "Whose direct dependencies may not be unmaintained.",
  ),
  unsound: defaulted(reachOnceLevel("unsound"), "workspace", "Whose direct dependencies may not be unsound."),
  levels: defaulted(informationalLevels, {}, "The highest level of each kind of advisory that is no vulnerability."),
  cvssThreshold: optional(
    score,
    "An advisory with a lower CVSS score, or a lower rating, only warns. With OSV on, malware always fails.",
  ),
  unscored: defaulted(level, "deny", "The level of an advisory that has neither a CVSS score nor a rating."),
  affectedCopies: defaulted(
    level,
    "allow",
    "The level of an advisory for the name and version of a git, patched or vendored crate; `allow` does not look.",
  ),
  ignore: defaulted(ignores, [], "Advisory ids, and package specs of yanked crates, that do not fail the check."),
  ignoreExpiry: optional(expiry, "The `expiry` of each ignored advisory that has none of its own."),
  patched: defaulted(level, "warn", "The level of an ignored advisory that an update would settle."),
  unusedIgnoredAdvisory: defaulted(level, "warn", "The level of an ignore that matches nothing."),
  yanked: defaulted(level, "warn", "The level of a yanked version."),
  disableYankChecking: defaulted(boolean, false, "Looks up neither yanks nor the updates that `patched` reports."),
  releaseAge: optional(releaseAge, "Reports versions that were published too recently. Off without this table."),
  version: optional(integer, "Accepted and ignored."),
  vulnerability: removedLevel("vulnerability"),
  notice: removedLevel("notice"),
  severityThreshold,
  dbUrl: singleDatabaseUrl,
});

export type AdvisoriesConfig = ValueOf<typeof advisoriesSection>;

export type ReleaseAgeConfig = ValueOf<typeof releaseAge>;

export function expandPath({ value, place }: Placed<string>, environment: Environment): string {
  const expanded = value.replace(VARIABLE, (use, bare?: string, braced?: string, fallback?: string, start = 0) => {
    const name = bare ?? braced ?? "";
    const content = name === "CARGO_HOME" ? cargoHome(environment) : (environment.variables[name] ?? fallback);
    if (content !== undefined) return content;
    throw new Failure(`advisories.db-path uses the variable ${name}, which is not set`, {
      place: { ...place, within: { start, end: start + use.length } },
      remedy: `set it, or give a default: \${${name}:-default}`,
    });
  });
  return resolve(environment.cwd, value.startsWith("~") ? environment.home + expanded.slice(1) : expanded);
}
