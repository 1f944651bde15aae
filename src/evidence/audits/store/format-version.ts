/** The version of cargo-vet whose layout is written. */
export const FORMAT_VERSION = "0.10";

/** Stores did not name their version before 0.5. */
export const UNNAMED_VERSION = "0.4";

export function tryParseFormatVersion(text: string): string | undefined {
  return /^\d+\.\d+$/.test(text) ? text : undefined;
}

/** Negative for a store older than ours, positive for a newer one. */
export function compareToOurFormat(version: string): number {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  const [ourMajor = 0, ourMinor = 0] = FORMAT_VERSION.split(".").map(Number);
  return major - ourMajor || minor - ourMinor;
}
