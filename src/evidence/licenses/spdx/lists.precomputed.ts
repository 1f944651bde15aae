import deprecatedExceptions from "spdx-exceptions/deprecated.json" with { type: "json" };
import currentExceptions from "spdx-exceptions/index.json" with { type: "json" };
import deprecatedLicenses from "spdx-license-ids/deprecated.json" with { type: "json" };
import currentLicenses from "spdx-license-ids/index.json" with { type: "json" };

// Imported at run time, each list would be wrapped item by item as a CommonJS module, which takes a millisecond.
export const LICENSES: readonly string[] = currentLicenses;
export const DEPRECATED_LICENSES: readonly string[] = deprecatedLicenses;
export const EXCEPTIONS: readonly string[] = currentExceptions;
export const DEPRECATED_EXCEPTIONS: readonly string[] = deprecatedExceptions;
