import { Failure } from "../../../base/failure.ts";
import type { KeyPlace, TextFile } from "../../../base/place.ts";
import { parseToml } from "../../../base/toml/parse.ts";
import { keyNameOf, TableReader, type TomlDialect } from "../../../base/toml/table-reader.ts";
import { accepting, parsedString, STRINGS, type ValueType } from "../../../base/toml/value-types.ts";
import { formatRequirement, tryParseRequirement } from "../../../project/cargo/requirement.ts";
import { type Day, tryParseDay } from "../days.ts";
import { tryParseVetVersion, VERSION_FORMS, type VetVersion } from "../version.ts";

export type Tolerance = Pick<TomlDialect, "onUnknownKey" | "onBadEntry">;

export function storeReader(file: TextFile, tolerance: Tolerance = {}): TableReader {
  // Other TOML parsers drop the carriage returns of multi-line strings.
  const values = parseToml(file.text.includes("\r\n") ? { ...file, text: file.text.replaceAll("\r\n", "\n") } : file);
  return new TableReader(values, { file, keyPath: [] }, { invalid, missing, ...tolerance });
}

function invalid(place: KeyPlace, problem: string): Failure {
  const subject = place.keyPath.length === 0 ? "the file" : `'${keyNameOf(place)}'`;
  return new Failure(`${place.file.path}: ${subject} ${problem}`, { place, remedy: "correct it and run again" });
}

function missing(table: KeyPlace, key: string, expected: string): Failure {
  return invalid(table, `lacks '${key}', which is ${expected}`);
}

export const COUNT = accepting<number>("a whole number", (value) => Number.isSafeInteger(value) && Number(value) >= 0);

export const NAMES: ValueType<readonly string[]> = {
  expected: "a string or a list of strings",
  read: (value) => (typeof value === "string" ? [value] : STRINGS.read(value)),
};

export const VERSION: ValueType<VetVersion> = parsedString(VERSION_FORMS, tryParseVetVersion);

export const DAY: ValueType<Day> = parsedString('a date written as "YYYY-MM-DD"', tryParseDay);

export const REQUIREMENT: ValueType<string> = parsedString("a version requirement such as =1.2.3 or *", (text) => {
  const requirement = tryParseRequirement(text);
  return requirement && formatRequirement(requirement);
});

export const DELTA: ValueType<{ readonly from: VetVersion; readonly to: VetVersion }> = parsedString(
  'two versions, as in "1.0.0 -> 1.1.0"',
  (text) => {
    const ends = text.split("->").map((end) => tryParseVetVersion(end.trim()));
    const [from, to] = ends;
    return ends.length === 2 && from !== undefined && to !== undefined ? { from, to } : undefined;
  },
);
