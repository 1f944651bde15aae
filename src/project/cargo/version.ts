import SemVer from "semver/classes/semver.js";

export type Version = SemVer;

const parsed = new Map<string, Version | undefined>();

/** Parses a version as Cargo does: three numbers, with no leading `v` or blanks. */
export function tryParseVersion(text: string): Version | undefined {
  if (!parsed.has(text)) parsed.set(text, parseStrictly(text));
  return parsed.get(text);
}

function parseStrictly(text: string): Version | undefined {
  if (!/^\d\S*$/.test(text)) return undefined;
  try {
    return new SemVer(text);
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
