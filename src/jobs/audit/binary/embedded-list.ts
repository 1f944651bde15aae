import { constants } from "node:buffer";
import { inflateSync } from "node:zlib";
import { Failure, systemCodeOf } from "../../../base/failure.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { CRATES_IO } from "../../../project/cargo/source.ts";
import { tryParseVersion } from "../../../project/cargo/version.ts";
import type { ListedPackage } from "../inventory.ts";

interface EmbeddedPackage {
  readonly name: string;
  readonly version: string;
  readonly source: string;
  readonly dependencies?: readonly number[];
}

/** The packages in cargo-auditable's section, which is JSON under zlib. */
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
