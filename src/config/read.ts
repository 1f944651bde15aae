import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { Failure } from "../failure.ts";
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
  if (value === undefined || problems.hasErrors) {
    throw new InvalidConfig(settings.place.file.path, problems.diagnostics);
  }
  return { value, warnings: problems.diagnostics };
}
