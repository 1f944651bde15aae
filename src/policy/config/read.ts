import { Failure } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import { spanOf } from "../../base/toml/locate.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { Problems } from "./problems.ts";
import { keysOf } from "./reference.ts";
import { defaultSetting, type Setting } from "./setting.ts";
import type { Shape } from "./shape.ts";

export interface Validated<T> {
  readonly value: T;
  readonly warnings: readonly Diagnostic[];
}

/** Whoever reports this shows all `diagnostics`, then the message. */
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
  const diagnostics = inReadingOrder(problems.diagnostics).map((each) => withRightTable(each, shape));
  if (value === undefined || problems.hasErrors) {
    throw new InvalidConfig(settings.place.file.path, diagnostics);
  }
  return { value, warnings: diagnostics };
}

/** An unknown key may belong under another header, which only the whole schema can tell. */
function withRightTable(diagnostic: Diagnostic, shape: Shape<unknown>): Diagnostic {
  const place = diagnostic.labels?.[0]?.place;
  if (diagnostic.code !== "unexpected-keys" || !place || !("keyPath" in place)) return diagnostic;
  const key = place.keyPath.at(-1);
  const homes = keysOf(shape.schema())
    .filter(({ isRetired }) => !isRetired)
    .map(({ path }) => path.split("."))
    .filter((path) => path.length <= 2 && path.at(-1) === key)
    .map(([section, name]) => (name === undefined ? "above the first table" : `under [${section}]`));
  const isInEntry = place.keyPath.some((part) => typeof part === "number");
  return homes.length === 0 || isInEntry ? diagnostic : { ...diagnostic, remedy: `move it ${homes.join(" or ")}` };
}

function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const offsetOf = ({ labels }: Diagnostic): number => (labels?.[0] ? spanOf(labels[0].place).start : 0);
  const byFile = groupBy(diagnostics, ({ labels }) => labels?.[0]?.place.file);
  return [...byFile.values()].flatMap((own) => own.sort((a, b) => offsetOf(a) - offsetOf(b)));
}
