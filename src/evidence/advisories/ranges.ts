import { compareText } from "../../base/ordering.ts";
import { type Comparator, fitsComparator, parseRequirement } from "../../project/cargo/requirement.ts";
import { compareNumber, parseVersion, type Version } from "../../project/cargo/version.ts";
import type { SafeVersions } from "./advisory.ts";

/**
 * The peers read a requirement differently. For `check`, as in cargo-deny, it means what it does to Cargo, but admits
 * prereleases. For `audit`, as in cargo-audit, it is an interval in semantic order, and a missing number is zero.
 */
export type RangeReading = "check" | "audit";

export function isAffected(version: Version, safe: SafeVersions, reading: RangeReading = "check"): boolean {
  const { patched, unaffected, areIntervals, twins } = safe;
  if (twins?.some((twin) => isAffected(version, twin, reading))) return true;
  const fits =
    areIntervals || reading === "audit" ? liesIn : version.prerelease.length === 0 ? fitsComparator : prereleaseFits;
  const clears = (text: string): boolean => parseRequirement(text).every((comparator) => fits(version, comparator));
  // The last range is the likeliest to fit, which spares parsing the others.
  return patched.findLast(clears) === undefined && !unaffected.some(clears);
}

function prereleaseFits(version: Version, comparator: Comparator): boolean {
  const { operator, major, minor = version.minor, patch = version.patch, prerelease } = comparator;
  if (major !== version.major || minor !== version.minor || patch !== version.patch) {
    return fitsComparator(version, comparator);
  }
  if (comparator.patch === undefined) return fitsOpenComparator(version, comparator);
  const tag = version.prerelease.join(".");
  const order = prerelease === "" ? -1 : compareTags(tag, prerelease);
  if (operator === "^" || operator === "~") return order >= 0;
  const admitsEqual = operator.endsWith("=") && tag === prerelease;
  return admitsEqual || (operator.startsWith(">") && order > 0) || (operator.startsWith("<") && order < 0);
}

/** Places a prerelease that lies within the numbers of a comparator such as `>=1.2`. */
function fitsOpenComparator(version: Version, { operator, minor }: Comparator): boolean {
  if (operator === "^") return true;
  if (minor === undefined) return false;
  if (operator === "<") return version.patch === 0;
  return operator === "<=" || (operator.startsWith(">") && version.patch > 0);
}

/** Many crates write `rc9` and `rc10`, so tags with the same stem compare by their digits. */
function compareTags(left: string, right: string): number {
  const stem = /^\D*(?=\d)/.exec(left)?.[0];
  if (stem !== undefined && stem === /^\D*(?=\d)/.exec(right)?.[0]) {
    return Number(left.replace(/\D/g, "")) - Number(right.replace(/\D/g, ""));
  }
  return compareText(left, right);
}

function liesIn(version: Version, comparator: Comparator): boolean {
  const order = compareWithBound(version, comparator);
  switch (comparator.operator) {
    case "=":
      return order === 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case "~":
    case "*":
      return order >= 0 && sharesNumbers(version, comparator, 2);
    case "^":
      return order >= 0 && sharesNumbers(version, comparator, comparator.major ? 1 : comparator.minor ? 2 : 3);
  }
}

function compareWithBound(version: Version, { major, minor = 0, patch = 0, prerelease }: Comparator): number {
  const byNumbers =
    compareNumber(version.major, major) || compareNumber(version.minor, minor) || compareNumber(version.patch, patch);
  return byNumbers || version.comparePre(parseVersion(prerelease ? `0.0.0-${prerelease}` : "0.0.0"));
}

/** Tells whether the first `count` numbers agree, as far as the comparator spells them out. */
function sharesNumbers(version: Version, { major, minor, patch }: Comparator, count: number): boolean {
  const actual = [version.major, version.minor, version.patch];
  return [major, minor, patch].slice(0, count).every((number, at) => number === undefined || number === actual[at]);
}

/** Tells whether a requirement that the version does not meet admits later versions. */
export function reachesAbove(version: Version, requirement: string): boolean {
  return parseRequirement(requirement).some(
    (comparator) => !comparator.operator.startsWith("<") && compareWithBound(version, comparator) <= 0,
  );
}
