import { type Comparator, parseRequirement } from "../../project/cargo/requirement.ts";
import { compareNumber, parseVersion, type Version } from "../../project/cargo/version.ts";
import type { SafeVersions } from "./advisory.ts";

/** cargo-audit's reading of the ranges: plain intervals in semantic order, with zero for a missing number. */
export function isOutsideSafeIntervals(version: Version, { patched, unaffected }: SafeVersions): boolean {
  const clears = (text: string): boolean => parseRequirement(text).every((comparator) => liesIn(version, comparator));
  // The last range is the likeliest to fit, which spares parsing the others.
  return patched.findLast(clears) === undefined && !unaffected.some(clears);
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

/** Whether the first `count` numbers agree, as far as the comparator spells them out. */
function sharesNumbers(version: Version, { major, minor, patch }: Comparator, count: number): boolean {
  const actual = [version.major, version.minor, version.patch];
  return [major, minor, patch].slice(0, count).every((number, at) => number === undefined || number === actual[at]);
}

/** Whether an interval that a version is not in lies above it. */
export function reachesAbove(version: Version, requirement: string): boolean {
  return parseRequirement(requirement).some(
    (comparator) => !comparator.operator.startsWith("<") && compareWithBound(version, comparator) <= 0,
  );
}
