import { specEntry } from "../../policy/config/package-spec.ts";
import { scopeFields } from "../../policy/config/scope.ts";
import {
  boolean,
  count,
  integer,
  list,
  number,
  refine,
  shorthand,
  string,
  type ValueOf,
} from "../../policy/config/shape.ts";
import { defaulted, optional, required, table } from "../../policy/config/table.ts";
import { level, url } from "../../policy/config/values.ts";
import { removedKeys } from "./removed-keys.ts";
import { expressionIn, licensee } from "./spdx-shapes.ts";

const allowance = shorthand("license", table({ license: required(licensee, "The license to allow."), ...scopeFields }));

/** The exceptions file has entries of the same shape. */
const licenseException = specEntry({
  allow: required(list(licensee), "The licenses that this crate may have besides those allowed for all."),
  ...scopeFields,
});

const hash = refine(
  count,
  (value, place, problems) =>
    value < 2 ** 32
      ? value
      : problems.error(place, "this hash has more than 32 bits", {
          remedy: "write 0, and a run will show the real hash",
        }),
  { maximum: 2 ** 32 - 1 },
);

const clarification = specEntry({
  expression: required(
    expressionIn({ anyLetterCase: true }),
    "The crate's license, in place of what the crate itself says.",
  ),
  licenseFiles: required(
    list(
      table({
        path: required(string, "A file of the crate, relative to its manifest."),
        hash: required(hash, "The file's XXH32 hash. Write 0, and a run shows the real one."),
      }),
    ),
    "The files that the expression was read from. If one changes, the clarification lapses.",
  ),
});

const ignoredSource = refine(url, (text, place, problems) => {
  const [, prefix, bare] = /^(sparse|registry|git)\+(.*)$/.exec(text) ?? [];
  if (prefix)
    problems.warn(place, `an address with '${prefix}+' matches no private source`, { remedy: `write "${bare}"` });
  return text;
});

const privateCrates = table({
  ignore: defaulted(boolean, false, "Skips crates with `publish = false`, and those that the two lists describe."),
  registries: defaulted(list(string), [], "A crate that may be published only to these registries is private too."),
  ignoreSources: defaulted(
    list(ignoredSource),
    [],
    "Crates from these registries or git repositories are private too.",
  ),
});

export const licensesSection = table({
  allow: defaulted(list(allowance), [], "The licenses that crates may have. All others are refused."),
  exceptions: defaulted(list(licenseException), [], "More licenses for single crates. The first match is used."),
  clarify: defaulted(list(clarification), [], "The licenses of crates that state theirs wrongly or not at all."),
  bundled: defaulted(
    level,
    "allow",
    "The level of a refused license on C code, fonts or data that a crate builds in. With `allow`, none is looked for.",
  ),
  confidenceThreshold: defaulted(
    refine(number, (value) => Math.min(1, Math.max(0, value))),
    0.8,
    "How closely a file must resemble a license's standard text, from 0 to 1.",
  ),
  includeDev: defaulted(boolean, false, "Checks crates that only dev-dependencies bring in."),
  includeBuild: defaulted(boolean, true, "Checks crates that only build-dependencies bring in."),
  unusedAllowedLicense: defaulted(level, "warn", "The level of an entry in `allow` that no crate uses."),
  unusedLicenseException: defaulted(level, "warn", "The level of an entry in `exceptions` that no crate uses."),
  private: defaulted(privateCrates, {}, "Exempts your own unpublished crates. Their dependencies are still checked."),
  version: optional(integer, "Ignored."),
  ...removedKeys,
});

export type LicensesConfig = ValueOf<typeof licensesSection>;
export type AllowedLicense = ValueOf<typeof allowance>;
export type LicenseException = ValueOf<typeof licenseException>;
