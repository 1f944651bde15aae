import SemVer from "semver/classes/semver.js";
import { unlessThrown } from "../../base/failure.ts";
import { memoized } from "../../base/memoize.ts";

/** Cargo's numbers have 64 bits. One is a `bigint` only if a `number` cannot hold it, so `===` compares them. */
export type VersionNumber = number | bigint;

const LARGEST_NUMBER = 2n ** 64n - 1n;
const VERSION = /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)([-+]\S*)?$/;
const NO_TAGS = new SemVer("0.0.0");

export function versionNumberOf(digits: string): VersionNumber {
  const number = Number(digits);
  return Number.isSafeInteger(number) ? number : BigInt(digits);
}

export function compareNumber(left: VersionNumber, right: VersionNumber): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

export class Version {
  readonly major: VersionNumber;
  readonly minor: VersionNumber;
  readonly patch: VersionNumber;
  readonly prerelease: readonly (string | number)[];
  /** This holds the prerelease and the build metadata, attached to the version 0.0.0. */
  private readonly tags: SemVer;

  constructor(major: VersionNumber, minor: VersionNumber, patch: VersionNumber, tags: SemVer) {
    this.major = major;
    this.minor = minor;
    this.patch = patch;
    this.prerelease = tags.prerelease;
    this.tags = tags;
  }

  /** The order is semantic, so build metadata plays no part. */
  compare(other: Version): number {
    return (
      compareNumber(this.major, other.major) ||
      compareNumber(this.minor, other.minor) ||
      compareNumber(this.patch, other.patch) ||
      this.comparePre(other)
    );
  }

  comparePre(other: Version): number {
    return this.tags.comparePre(other.tags);
  }

  compareBuild(other: Version): number {
    return this.tags.compareBuild(other.tags);
  }
}

/** Parses a version as Cargo does: three numbers, with no leading `v` or blanks. */
export const tryParseVersion = memoized((text: string): Version | undefined => {
  const match = text.length > 256 ? null : VERSION.exec(text);
  if (!match) return undefined;
  const tags = match[4] === undefined ? NO_TAGS : unlessThrown(() => new SemVer(`0.0.0${match[4]}`));
  const major = versionNumberOf(match[1] ?? "");
  const minor = versionNumberOf(match[2] ?? "");
  const patch = versionNumberOf(match[3] ?? "");
  return tags && fits(major) && fits(minor) && fits(patch) ? new Version(major, minor, patch, tags) : undefined;
});

function fits(number: VersionNumber): boolean {
  return typeof number === "number" || number <= LARGEST_NUMBER;
}

/** Use this for versions that were validated where they entered. */
export function parseVersion(text: string): Version {
  const version = tryParseVersion(text);
  if (!version) throw new RangeError(`'${text}' is not a version`);
  return version;
}

/** The order is semantic, and build metadata only breaks ties. */
export function compareVersions(left: string, right: string): number {
  const [a, b] = [parseVersion(left), parseVersion(right)];
  return a.compare(b) || a.compareBuild(b);
}

/** Cargo updates from one to the other without a change to a manifest, and never locks both from one source. */
export function areCompatible(left: string, right: string): boolean {
  const [a, b] = [parseVersion(left), parseVersion(right)];
  return a.major === b.major && (a.major !== 0 || (a.minor === b.minor && (a.minor !== 0 || a.patch === b.patch)));
}
