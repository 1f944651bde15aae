import type { KeyPlace } from "../../../base/place.ts";
import { formatValue } from "../../../base/toml/format.ts";
import { nameAndVersion } from "../../../policy/diagnostics/crate-labels.ts";
import { type Diagnostic, type RuleFinding, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutUse, stated } from "../../../policy/diagnostics/identity.ts";
import { labelAt } from "../../../policy/diagnostics/label-at.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import { bansCodes } from "../codes.ts";
import { pathNote } from "./checksum.ts";
import type { BuildConfig } from "./config.ts";
import type { Suspect } from "./survey.ts";

export function reportSuspect(crate: Crate, { path, kind, detail }: Suspect, config: BuildConfig): Diagnostic[] {
  const finding = (predicate: string, note: string | undefined, setting?: KeyPlace): RuleFinding => ({
    message: `${path} of ${nameAndVersion(crate)} ${predicate}`,
    identity: aboutUse(crate, { details: [path], facts: [stated([detail], `${path} is of the kind '${detail}'`)] }),
    subjects: [{ crate }],
    labels: labelAt(setting, "checked because of this"),
    notes: note === undefined ? [pathNote(path)] : [pathNote(path), note],
    remedy: `if it is expected, add ${formatValue({ crate: crate.name, allow: [{ path }] })} to bans.build.bypass`,
  });
  const { places } = config;
  switch (kind) {
    case "extension": {
      const setting = config.scriptExtensions.find(({ value }) => value === detail)?.place ?? places.enableBuiltinGlobs;
      return [bansCodes.raise("denied-by-extension", finding("has a refused extension", undefined, setting))];
    }
    case "binary": {
      if (detail === "archive" && !config.includeArchives) return [];
      const found = finding("is a native binary", `executable-kind = '${detail}'`, places.executables);
      return [bansCodes.raise("detected-executable", found, severityOf(config.executables))];
    }
    case "script": {
      const found = finding("is an executable script", `interpreter = '${detail}'`, places.interpreted);
      return [bansCodes.raise("detected-executable-script", found, severityOf(config.interpreted))];
    }
    case "unreadable":
      return [bansCodes.raise("unable-to-check-path", finding("cannot be read", `error = '${detail}'`))];
    case "outside":
      return [bansCodes.raise("non-root-path", finding("is a broken link out of the crate", `target = '${detail}'`))];
    case "misnamed":
      return [bansCodes.raise("non-utf8-path", finding("was not checked, as its name is not UTF-8", undefined))];
  }
}
