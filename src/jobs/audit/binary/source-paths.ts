import { compareText } from "../../../base/ordering.ts";
import { CRATES_IO } from "../../../project/cargo/source.ts";
import { compareVersions, tryParseVersion } from "../../../project/cargo/version.ts";
import type { ListedPackage } from "../inventory.ts";
import { occurrences } from "./occurrences.ts";

const UNPACKED_CRATE = /^registry[/\\]src[/\\][^/\\]+[/\\]([\w-]+?)-(\d+\.\d+\.\d+[0-9A-Za-z+.-]*)[/\\]/;
const LONGEST_PATH = 400;

/** The crates whose source paths the compiler left in panic messages and debug information. */
export function packagesInSourcePaths(bytes: Buffer): ListedPackage[] {
  const found = new Map<string, ListedPackage>();
  for (const at of occurrences(bytes, "registry")) {
    const [, name, version] = UNPACKED_CRATE.exec(bytes.toString("latin1", at, at + LONGEST_PATH)) ?? [];
    if (name === undefined || version === undefined || !tryParseVersion(version)) continue;
    // The path does not tell registries apart for sure, and only crates.io has advisories.
    found.set(`${name} ${version}`, { name, version, source: CRATES_IO, dependencies: [] });
  }
  return [...found.values()].sort((a, b) => compareText(a.name, b.name) || compareVersions(a.version, b.version));
}
