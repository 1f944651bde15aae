import { formatRequirement, tryParseRequirement } from "../../../project/cargo/requirement.ts";
import { type Day, tryParseDay } from "../days.ts";
import { tryParseVetVersion, VERSION_FORMS, type VetVersion } from "../version.ts";

/** A kind of value in a store file or on the command line. */
export interface ValueType<T> {
  /** Completes "must be". */
  readonly expected: string;
  /** Undefined if the value is not of this type. */
  read(value: unknown): T | undefined;
}

export const TEXT: ValueType<string> = { expected: "a string", read: (value) => (isText(value) ? value : undefined) };

export const FLAG: ValueType<boolean> = {
  expected: "true or false",
  read: (value) => (typeof value === "boolean" ? value : undefined),
};

export const COUNT: ValueType<number> = {
  expected: "a whole number",
  read: (value) => (typeof value === "number" && Number.isSafeInteger(value) && value >= 0 ? value : undefined),
};

export const NAMES: ValueType<readonly string[]> = {
  expected: "a string or a list of strings",
  read: (value) => (isText(value) ? [value] : Array.isArray(value) && value.every(isText) ? value : undefined),
};

export const VERSION: ValueType<VetVersion> = {
  expected: VERSION_FORMS,
  read: (value) => (isText(value) ? tryParseVetVersion(value) : undefined),
};

export const DAY: ValueType<Day> = {
  expected: 'a date written as "YYYY-MM-DD"',
  read: (value) => (isText(value) ? tryParseDay(value) : undefined),
};

export const REQUIREMENT: ValueType<string> = {
  expected: "a version requirement such as =1.2.3 or *",
  read(value: unknown): string | undefined {
    const requirement = isText(value) ? tryParseRequirement(value) : undefined;
    return requirement && formatRequirement(requirement);
  },
};

export const DELTA: ValueType<{ readonly from: VetVersion; readonly to: VetVersion }> = {
  expected: 'two versions, as in "1.0.0 -> 1.1.0"',
  read(value: unknown): { from: VetVersion; to: VetVersion } | undefined {
    const ends = isText(value) ? value.split("->").map((end) => tryParseVetVersion(end.trim())) : [];
    const [from, to] = ends;
    return ends.length === 2 && from !== undefined && to !== undefined ? { from, to } : undefined;
  },
};

function isText(value: unknown): value is string {
  return typeof value === "string";
}
