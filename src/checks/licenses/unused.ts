import type { KeyPlace } from "../../base/place.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import { formatTerm } from "../../evidence/licenses/spdx/format.ts";
import { aboutSpec, formatSpec, matchesSpec } from "../../policy/config/package-spec.ts";
import { type Diagnostic, inDoubt, removable, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutEntry } from "../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { licensesCodes } from "./codes.ts";
import type { LicensesConfig } from "./config.ts";
import type { Permission } from "./permissions.ts";

export function checkUnusedEntries(
  config: LicensesConfig,
  used: ReadonlySet<Permission>,
  troubled: readonly CrateLicense[],
  withUnreadBundle: readonly Crate[],
): Diagnostic[] {
  const unread = [...troubled.filter(hasUnreadTerms).map(({ crate }) => crate), ...withUnreadBundle];
  const exceptions = config.exceptions
    .filter((exception) => !used.has(exception))
    .map(({ spec, place }) =>
      licensesCodes.raise(
        "license-exception-not-encountered",
        {
          message: `the license exception for '${formatSpec(spec)}' allowed nothing`,
          identity: aboutSpec(spec),
          labels: [{ place: spec.place, message: "unused exception" }],
          ...removableUnless(
            unread.find((crate) => matchesSpec(spec, crate)),
            place,
          ),
        },
        severityOf(config.unusedLicenseException),
      ),
    );
  const allowances = config.allow
    .filter((allowance) => !used.has(allowance))
    .map(({ license, place, places }) =>
      licensesCodes.raise(
        "license-not-encountered",
        {
          message: `${formatTerm(license)} is allowed, but no crate needs this entry`,
          identity: aboutEntry(places.license ?? place),
          labels: [{ place, message: "unused allowance" }],
          ...removableUnless(unread[0], place),
        },
        severityOf(config.unusedAllowedLicense),
      ),
    );
  return [...exceptions, ...allowances];
}

/** A license file is missing, or the files that would have told the license said nothing. */
function hasUnreadTerms({ expression, unrecognisedFiles, mismatches }: CrateLicense): boolean {
  if (!expression) return unrecognisedFiles.length + mismatches.length > 0;
  return unrecognisedFiles.some(({ hash }) => hash === undefined);
}

function removableUnless(unread: Crate | undefined, entry: KeyPlace): ReturnType<typeof removable> {
  return unread ? inDoubt(entry, `keep it until the license of ${nameAndVersion(unread)} is known`) : removable(entry);
}
