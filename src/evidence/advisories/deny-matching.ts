import { compareText } from "../../base/ordering.ts";
import { type Comparator, fitsComparator, parseRequirement } from "../../project/cargo/requirement.ts";
import type { Version } from "../../project/cargo/version.ts";
import type { SafeVersions } from "./advisory.ts";

/** cargo-deny's reading of the ranges: Cargo's for a release, and without Cargo's exclusion for a prerelease. */
export function isAffected(version: Version, { patched, unaffected }: SafeVersions): boolean {
  const fits = version.prerelease.length === 0 ? fitsComparator : prereleaseFits;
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

/** For a prerelease that lies within the numbers of a comparator such as `>=1.2`. */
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
