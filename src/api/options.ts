import { accepting, BOOLEAN, isStringList, STRING, type ValueType } from "../base/toml/value-types.ts";
import { CHECK_NAMES } from "../checks/registry.ts";
import { didYouMean } from "../policy/diagnostics/nearest.ts";
import type { CheckOptions } from "./types.ts";

/** A `Map`, an array or a promise has no keys to read, and would count as empty. */
const isRecord = (value: unknown): value is object =>
  Object.prototype.toString.call(value) === "[object Object]" && !(Symbol.iterator in Object(value));

const STRINGS = accepting("an array of strings", (value) => Array.isArray(value) && isStringList([...value]));

const OPTION_TYPES: Readonly<Record<keyof CheckOptions, ValueType<unknown>>> = {
  cwd: STRING,
  manifestPath: STRING,
  config: STRING,
  workspace: BOOLEAN,
  targets: STRINGS,
  exclude: STRINGS,
  features: STRINGS,
  allFeatures: BOOLEAN,
  noDefaultFeatures: BOOLEAN,
  excludeDev: BOOLEAN,
  excludeUnpublished: BOOLEAN,
  exact: BOOLEAN,
  locked: BOOLEAN,
  offline: BOOLEAN,
  env: accepting(
    "an object whose values are strings",
    (value) => isRecord(value) && isStringList(Object.values(value).filter((each) => each !== undefined)),
  ),
  onLog: accepting("a function", (value) => typeof value === "function"),
  checks: STRINGS,
  since: STRING,
  allWorkspaces: BOOLEAN,
  advisoryDatabases: STRINGS,
};

/**
 * Throws a `TypeError` for an option that would be ignored or misread, since the call would then check less than was
 * asked. One object may serve both functions, so `loadGraph` takes the options of `check` too.
 */
export function assertValidOptions(options: CheckOptions): void {
  if (!isRecord(options)) throw new TypeError("the options must be an object");
  const types = new Map(Object.entries(OPTION_TYPES));
  for (const [name, value] of Object.entries(options)) {
    const type = types.get(name);
    if (!type) {
      const hint = didYouMean(name, types.keys()) ?? `the options are ${[...types.keys()].join(", ")}`;
      throw new TypeError(`'${name}' is not an option; ${hint}`);
    }
    if (value !== undefined && type.read(value) === undefined)
      throw new TypeError(`the option '${name}' must be ${type.expected}`);
  }
  const unknown = options.checks?.find((name) => !CHECK_NAMES.includes(name));
  if (unknown !== undefined) throw new TypeError(`'${unknown}' is not one of the checks: ${CHECK_NAMES.join(", ")}`);
}
