import { formatTerm } from "../../evidence/spdx/format.ts";
import { formatSpec } from "../../policy/config/package-spec.ts";
import { type Diagnostic, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { removable } from "../../policy/diagnostics/removable.ts";
import { licensesCodes } from "./codes.ts";
import type { LicensesConfig } from "./config.ts";
import type { Permission } from "./permissions.ts";

export function checkUnusedEntries(config: LicensesConfig, used: ReadonlySet<Permission>): Diagnostic[] {
  const exceptions = config.exceptions
    .filter((exception) => !used.has(exception))
    .map(({ spec, place }) =>
      licensesCodes.raise(
        "license-exception-not-encountered",
        {
          message: `the license exception for '${formatSpec(spec)}' allowed nothing`,
          labels: [{ place: spec.place, message: "unused exception" }],
          ...removable(place),
        },
        severityOf(config.unusedLicenseException),
      ),
    );
  const allowances = config.allow
    .filter((allowance) => !used.has(allowance))
    .map(({ license, place }) =>
      licensesCodes.raise(
        "license-not-encountered",
        {
          message: `${formatTerm(license)} is allowed, but no crate needs this entry`,
          labels: [{ place, message: "unused allowance" }],
          ...removable(place),
        },
        severityOf(config.unusedAllowedLicense),
      ),
    );
  return [...exceptions, ...allowances];
}
