import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { Failure } from "../failure.ts";
import { groupBy } from "../graph/group-by.ts";
import { spanOf } from "../toml/locate.ts";
import { Problems } from "./problems.ts";
import { defaultSetting, type Setting } from "./setting.ts";
import type { Shape } from "./shape.ts";

export interface Validated<T> {
  readonly value: T;
  readonly warnings: readonly Diagnostic[];
}

/** A config with errors. Whoever reports it shows all `diagnostics`, then the message. */
export class InvalidConfig extends Failure {
  readonly diagnostics: readonly Diagnostic[];

  constructor(path: string, diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    super(`${path} has ${errors === 1 ? "an error" : `${errors} errors`}`);
    this.diagnostics = diagnostics;
  }
}

/** Reads `settingsIn(file)`, or gives the defaults if there is no file. Throws `InvalidConfig`. */
export function readConfig<T>(
  shape: Shape<T>,
  settings: Setting = defaultSetting({}),
  problems: Problems = new Problems(),
): Validated<T> {
  const value = shape.read(settings, problems);
  const diagnostics = inReadingOrder(problems.diagnostics);
  if (value === undefined || problems.hasErrors) {
    throw new InvalidConfig(settings.place.file.path, diagnostics);
  }
  return { value, warnings: diagnostics };
}

function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const offsetOf = ({ labels }: Diagnostic): number => (labels?.[0] ? spanOf(labels[0].place).start : 0);
  const byFile = groupBy(diagnostics, ({ labels }) => labels?.[0]?.place.file);
  return [...byFile.values()].flatMap((own) => own.sort((a, b) => offsetOf(a) - offsetOf(b)));
}
