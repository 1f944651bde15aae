import { CHECK_NAMES } from "../checks/registry.ts";
import { didYouMean } from "../policy/diagnostics/nearest.ts";
import type { CheckOptions } from "./types.ts";

interface OptionType {
  readonly description: string;
  accepts(value: unknown): boolean;
}

const isString = (value: unknown): boolean => typeof value === "string";

/** A `Map`, an array or a promise has no keys to read, and would count as empty. */
const isRecord = (value: unknown): value is object =>
  Object.prototype.toString.call(value) === "[object Object]" && !(Symbol.iterator in Object(value));

const BOOLEAN: OptionType = { description: "true or false", accepts: (value) => typeof value === "boolean" };
const STRING: OptionType = { description: "a string", accepts: isString };
const STRINGS: OptionType = {
  description: "an array of strings",
  accepts: (value) => Array.isArray(value) && Array.from(value).every(isString),
};

const OPTION_TYPES: Readonly<Record<keyof CheckOptions, OptionType>> = {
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
  env: {
    description: "an object whose values are strings",
    accepts: (value) => isRecord(value) && Object.values(value).every((each) => each === undefined || isString(each)),
  },
  onLog: { description: "a function", accepts: (value) => typeof value === "function" },
  checks: STRINGS,
  since: STRING,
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
    if (value !== undefined && !type.accepts(value))
      throw new TypeError(`the option '${name}' must be ${type.description}`);
  }
  const unknown = options.checks?.find((name) => !CHECK_NAMES.includes(name));
  if (unknown !== undefined) throw new TypeError(`'${unknown}' is not one of the checks: ${CHECK_NAMES.join(", ")}`);
}
