import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { RATINGS, type Rating } from "../../evidence/advisories/cvss/rating.ts";
import { readPolicyFile } from "../../policy/config/discover.ts";
import { readConfig } from "../../policy/config/read.ts";
import { settingsIn } from "../../policy/config/setting.ts";
import { boolean, either, list, oneOf, refine, type Shape, string, type ValueOf } from "../../policy/config/shape.ts";
import { defaulted, type Fields, optional, type Table, table } from "../../policy/config/table.ts";
import { cargoHome } from "../../project/cargo/config.ts";

export const AUDIT_FORMATS = ["terminal", "json", "sarif"] as const;

export const DENIALS = ["warnings", "unmaintained", "unsound", "yanked"] as const;

export const ID_FORM = "an id looks like RUSTSEC-2024-0001";

/** Any issuer may have ids, but those of the known ones have a year and a number. */
export function isAdvisoryId(text: string): boolean {
  return !/^(?:RUSTSEC|CVE|TALOS)-/.test(text) || /^[A-Z]+-\d{4}-\d+$/.test(text);
}

const advisoryId = refine(string, (text, place, problems) =>
  isAdvisoryId(text)
    ? text
    : problems.error(place, `'${text}' is not an advisory id`, { code: "custom", remedy: ID_FORM }),
);

const rating: Shape<Rating> = {
  read(setting, problems): Rating | undefined {
    const isText = setting.kind === "scalar" && typeof setting.value === "string";
    return oneOf(...RATINGS).read(
      isText ? { ...setting, value: String(setting.value).toLowerCase() } : setting,
      problems,
    );
  },
  schema: () => ({ enum: RATINGS }),
};

const oneOrMore = either(
  (setting) => setting.kind === "list",
  list(string),
  refine(string, (text) => [text]),
);

function snakeCased<F extends Fields>(fields: F): Shape<Table<F>> {
  return table(fields, { keyOf: (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`) });
}

const advisories = snakeCased({
  ignore: defaulted(list(advisoryId), [], "Advisories that are left out."),
  informationalWarnings: defaulted(
    list(string),
    ["unmaintained", "unsound", "notice"],
    "The informational kinds that warn.",
  ),
  severityThreshold: optional(rating, "Advisories with a lower CVSS rating are left out."),
});

const database = snakeCased({
  path: optional(string, "The folder of the advisory database."),
  url: optional(string, "The git repository of the advisory database."),
  fetch: defaulted(boolean, true, "Updates the database and the index."),
  stale: defaulted(boolean, false, "Accepts a database whose last commit is over 90 days old."),
});

const output = snakeCased({
  deny: defaulted(list(oneOf(...DENIALS)), [], "The warnings that fail the audit."),
  format: defaulted(oneOf(...AUDIT_FORMATS), "terminal", "The format of the report."),
  quiet: defaulted(boolean, false, "Shows no progress."),
  showTree: optional(boolean, "Shows what depends on each crate; on if the `output` table is there."),
});

const target = snakeCased({
  arch: defaulted(oneOrMore, [], "Leaves out advisories that are only about other processors."),
  os: defaulted(oneOrMore, [], "Leaves out advisories that are only about other systems."),
});

const yanked = snakeCased({
  enabled: defaulted(boolean, true, "Warns of yanked versions."),
  updateIndex: defaulted(boolean, true, "Updates the index first."),
});

const auditFile = table({
  advisories: defaulted(advisories, {}, "Which advisories count."),
  database: defaulted(database, {}, "Where the advisories come from."),
  output: defaulted(output, {}, "The report and the verdict."),
  target: defaulted(target, {}, "The platforms that matter."),
  yanked: defaulted(yanked, {}, "The check for yanked versions."),
});

export type AuditConfig = ValueOf<typeof auditFile>;

/** Reads the project's `audit.toml`, else the user's, else the defaults. */
export function loadAuditConfig(environment: Environment): AuditConfig {
  const file =
    readPolicyFile(join(environment.cwd, ".cargo", "audit.toml")) ??
    readPolicyFile(join(cargoHome(environment), "audit.toml"));
  return readConfig(auditFile, file && settingsIn(file)).value;
}
