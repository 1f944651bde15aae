import SemVer from "semver/classes/semver.js";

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
  /** The prerelease and the build metadata, on the numbers 0.0.0. */
  private readonly tags: SemVer;

  constructor([major = 0, minor = 0, patch = 0]: readonly VersionNumber[], tags: SemVer) {
    this.major = major;
    this.minor = minor;
    this.patch = patch;
    this.prerelease = tags.prerelease;
    this.tags = tags;
  }

  /** Semantic order, in which build metadata plays no part. */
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

const parsed = new Map<string, Version | undefined>();

/** Parses a version as Cargo does: three numbers, with no leading `v` or blanks. */
export function tryParseVersion(text: string): Version | undefined {
  if (!parsed.has(text)) parsed.set(text, parseStrictly(text));
  return parsed.get(text);
}

function parseStrictly(text: string): Version | undefined {
  const match = text.length > 256 ? undefined : VERSION.exec(text);
  const numbers = match?.slice(1, 4).map(versionNumberOf);
  if (!match || !numbers || numbers.some((number) => number > LARGEST_NUMBER)) return undefined;
  try {
    return new Version(numbers, match[4] === undefined ? NO_TAGS : new SemVer(`0.0.0${match[4]}`));
  } catch {
    return undefined;
  }
}

/** For versions that were validated where they entered. */
export function parseVersion(text: string): Version {
  const version = tryParseVersion(text);
  if (!version) throw new RangeError(`'${text}' is not a version`);
  return version;
}

/** Semantic order; build metadata only breaks ties. */
export function compareVersions(left: string, right: string): number {
  const [a, b] = [parseVersion(left), parseVersion(right)];
  return a.compare(b) || a.compareBuild(b);
}
