import { constants } from "node:buffer";
import { inflateSync } from "node:zlib";
import { Failure, systemCodeOf } from "../../../base/failure.ts";
import { compareText } from "../../../base/ordering.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { CRATES_IO } from "../../../project/cargo/source.ts";
import { compareVersions, tryParseVersion } from "../../../project/cargo/version.ts";
import type { ListedPackage } from "../../../report/audit/report.ts";
import { occurrences } from "./containers.ts";

interface EmbeddedPackage {
  readonly name: string;
  readonly version: string;
  readonly source: string;
  readonly dependencies?: readonly number[];
}

/** Reads the packages in cargo-auditable's section, which is JSON under zlib. */
export function readEmbeddedList(path: string, section: Buffer, sizeLimit: number): ListedPackage[] {
  const document = decode(path, section, sizeLimit);
  const entries: unknown = isTable(document) && document.packages;
  if (!Array.isArray(entries) || !entries.every((entry) => isEntry(entry, entries.length))) throw damaged(path);
  const packages = entries.map(({ name, version, source }) => {
    const dependencies: readonly ListedPackage[] = [];
    return { name, version, source: source === "crates.io" ? CRATES_IO : undefined, dependencies };
  });
  for (const [index, listed] of packages.entries()) {
    listed.dependencies = entries[index]?.dependencies?.flatMap((position) => packages[position] ?? []) ?? [];
  }
  return packages;
}

function decode(path: string, section: Buffer, sizeLimit: number): unknown {
  try {
    const maxOutputLength = Math.max(1, Math.min(sizeLimit, constants.MAX_STRING_LENGTH));
    return JSON.parse(inflateSync(section, { maxOutputLength }).toString());
  } catch (error) {
    if (systemCodeOf(error) !== "ERR_BUFFER_TOO_LARGE") throw damaged(path);
    throw new Failure(`the dependency list in ${path} unpacks to more than ${sizeLimit} bytes`, {
      remedy: "raise --audit-data-size-limit if you trust the file",
    });
  }
}

function isEntry(value: unknown, count: number): value is EmbeddedPackage {
  if (!isTable(value)) return false;
  const { name, version, source, dependencies = [] } = value;
  // The name becomes part of the path of an index entry.
  const isNamed = typeof name === "string" && (source !== "crates.io" || /^[\w-]+$/.test(name));
  const isVersioned = typeof version === "string" && tryParseVersion(version) !== undefined;
  const isIndex = (index: unknown): boolean => Number.isInteger(index) && Number(index) >= 0 && Number(index) < count;
  return (
    isNamed && isVersioned && typeof source === "string" && Array.isArray(dependencies) && dependencies.every(isIndex)
  );
}

function damaged(path: string): Failure {
  return new Failure(`the dependency list in ${path} is damaged`, {
    remedy: "build it again with `cargo auditable build`",
  });
}

const UNPACKED_CRATE = /^registry[/\\]src[/\\][^/\\]+[/\\]([\w-]+?)-(\d+\.\d+\.\d+[0-9A-Za-z+.-]*)[/\\]/;
const LONGEST_PATH = 400;

/** Finds the crates whose source paths the compiler left in panic messages and debug information. */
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
