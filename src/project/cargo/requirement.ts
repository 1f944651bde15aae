import { memoized } from "../../base/memoize.ts";
import {
  compareNumber,
  parseVersion,
  tryParseVersion,
  type Version,
  type VersionNumber,
  versionNumberOf,
} from "./version.ts";

/** `*` stands for a wildcard in the minor or patch position, as in `1.*`. */
export type Operator = "=" | ">" | ">=" | "<" | "<=" | "~" | "^" | "*";

export interface Comparator {
  readonly operator: Operator;
  readonly major: VersionNumber;
  readonly minor: VersionNumber | undefined;
  readonly patch: VersionNumber | undefined;
  /** This leaves out the dash, and is empty for a release. */
  readonly prerelease: string;
}

/** All comparators of a requirement must hold. `*` has none. */
export type Requirement = readonly Comparator[];

const MAX_COMPARATORS = 32;
const COMPARATOR =
  /^(=|>=?|<=?|~|\^)? *(0|[1-9]\d{0,19})(?:\.(0|[1-9]\d{0,19}|[*xX])(?:\.(?:[*xX]|(0|[1-9]\d{0,19})(?:-([0-9A-Za-z.-]+))?(?:\+[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*)?))?)?$/;
const OPERATORS: readonly Operator[] = ["=", ">", ">=", "<", "<=", "~", "^"];

export const tryParseRequirement = memoized((text: string): Requirement | undefined => {
  if (isWildcard(text.trim())) return [];
  const comparators = text.split(",").map((part) => parseComparator(part.trim()));
  const valid = comparators.filter((comparator) => comparator !== undefined);
  return valid.length === comparators.length && valid.length <= MAX_COMPARATORS ? valid : undefined;
});

/** Use this for requirements that were validated where they entered. */
export function parseRequirement(text: string): Requirement {
  const requirement = tryParseRequirement(text);
  if (!requirement) throw new RangeError(`'${text}' is not a version requirement`);
  return requirement;
}

function parseComparator(text: string): Comparator | undefined {
  const [, sign, major, minor, patch, prerelease = ""] = COMPARATOR.exec(text) ?? [];
  if (major === undefined) return undefined;
  if (isWildcard(minor) && patch !== undefined) return undefined;
  if (prerelease && !tryParseVersion(`0.0.0-${prerelease}`)) return undefined;
  const endsInWildcard = patch === undefined && isWildcard(text.at(-1));
  return {
    operator: OPERATORS.find((operator) => operator === sign) ?? (endsInWildcard ? "*" : "^"),
    major: versionNumberOf(major),
    minor: minor === undefined || isWildcard(minor) ? undefined : versionNumberOf(minor),
    patch: patch === undefined ? undefined : versionNumberOf(patch),
    prerelease,
  };
}

function isWildcard(text: string | undefined): boolean {
  return text === "*" || text === "x" || text === "X";
}

/** Gives cargo's normal spelling, as in `^1.2` or `>=1, <3`. */
export function formatRequirement(requirement: Requirement): string {
  const parts = requirement.map(({ operator, major, minor, patch, prerelease }) => {
    const numbers = [major, minor, patch].filter((part) => part !== undefined).join(".");
    return operator === "*" ? `${numbers}.*` : `${operator}${numbers}${prerelease && `-${prerelease}`}`;
  });
  return parts.join(", ") || "*";
}

/** As in Cargo, a prerelease fits only if some comparator names a prerelease of the same three numbers. */
export function satisfies(version: Version, requirement: Requirement): boolean {
  if (!requirement.every((comparator) => fitsComparator(version, comparator))) return false;
  return (
    version.prerelease.length === 0 ||
    requirement.some((comparator) => comparator.prerelease !== "" && compareNumbers(version, comparator) === 0)
  );
}

/** Tests one comparator, without the rule that shuts out prereleases. */
export function fitsComparator(version: Version, comparator: Comparator): boolean {
  const byNumbers = compareNumbers(version, comparator);
  const complete = comparator.patch !== undefined;
  const order = byNumbers || (complete ? comparePrerelease(version, comparator) : 0);
  const exact = order === 0 && (complete || version.prerelease.length === 0);
  switch (comparator.operator) {
    case "=":
    case "*":
      return exact;
    case ">":
      return order > 0;
    case ">=":
      return order > 0 || exact;
    case "<":
      return order < 0;
    case "<=":
      return order < 0 || exact;
    case "~":
      return (order > 0 || exact) && version.major === comparator.major && sameMinor(version, comparator);
    case "^":
      return order >= 0 && isCompatible(version, comparator);
  }
}

/** Compares only the numbers that the comparator spells out. */
function compareNumbers(version: Version, { major, minor, patch }: Comparator): number {
  return (
    compareNumber(version.major, major) ||
    compareNumber(version.minor, minor ?? version.minor) ||
    compareNumber(version.patch, patch ?? version.patch)
  );
}

function comparePrerelease(version: Version, { prerelease }: Comparator): number {
  if (prerelease === "") return version.prerelease.length === 0 ? 0 : -1;
  return version.comparePre(parseVersion(`0.0.0-${prerelease}`));
}

function sameMinor(version: Version, { minor }: Comparator): boolean {
  return minor === undefined || version.minor === minor;
}

function isCompatible(version: Version, comparator: Comparator): boolean {
  if (version.major !== comparator.major) return false;
  if (comparator.major > 0) return true;
  if (!sameMinor(version, comparator)) return false;
  return comparator.minor !== 0 || comparator.patch === undefined || version.patch === comparator.patch;
}
