import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure, systemReasonOf } from "../../../base/failure.ts";
import type { AuditInput, ListedPackage } from "../../../report/audit/report.ts";
import { CONTAINERS, type Container } from "./containers.ts";
import { packagesInSourcePaths, readEmbeddedList } from "./packages.ts";
import { functionFinder } from "./symbols.ts";

export interface BinaryLimits {
  /** The limits are in bytes. A binary size of 0 means no limit. */
  readonly maxBinarySize: number;
  readonly auditDataSizeLimit: number;
}

export interface BinaryInput extends AuditInput {
  /** The list is cargo-auditable's, and was not pieced together from source paths. */
  readonly isComplete: boolean;
}

export function readBinary(environment: Environment, path: string, limits: BinaryLimits): BinaryInput {
  const bytes = readBytes(resolve(environment.cwd, path), path, limits.maxBinarySize || Infinity);
  const container = CONTAINERS.find((candidate) => candidate.recognises(bytes));
  if (!container) {
    throw new Failure(`${path} is not an ELF, PE, Mach-O or Wasm file`, {
      remedy: "name a compiled program or library",
    });
  }
  const lists = sectionsOf(container, bytes, path).map((section) =>
    readEmbeddedList(path, section, limits.auditDataSizeLimit),
  );
  const packages = lists.length > 0 ? merged(lists) : packagesInSourcePaths(bytes);
  if (lists.length === 0 && packages.length === 0) {
    throw new Failure(`${path} tells nothing of its dependencies`, {
      remedy: "if it is a Rust program, build it with `cargo auditable build`",
    });
  }
  return {
    path,
    packages,
    isComplete: lists.length > 0,
    runsOn: container.runsOn,
    functionsAmong: functionFinder(bytes),
  };
}

function readBytes(absolute: string, path: string, limit: number): Buffer {
  try {
    const stats = statSync(absolute);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size <= limit) return readFileSync(absolute);
  } catch (error) {
    throw new Failure(`cannot read ${path}: ${systemReasonOf(error)}`, { remedy: "check the path", cause: error });
  }
  throw new Failure(`${path} is larger than ${limit} bytes`, { remedy: "raise --max-binary-size; 0 means no limit" });
}

function sectionsOf(container: Container, bytes: Buffer, path: string): Buffer[] {
  try {
    return container.auditSections(bytes);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Failure(`${path} is a damaged ${container.name} file`, {
      remedy: "build or copy it again",
      cause: error,
    });
  }
}

/** The programs of a universal binary or a component mostly share their packages. */
function merged([first = [], ...others]: readonly ListedPackage[][]): ListedPackage[] {
  const keyOf = ({ name, version, source }: ListedPackage): string => `${name} ${version} ${source?.id}`;
  const known = new Set(first.map(keyOf));
  return first.concat(others.flat().filter((listed) => !known.has(keyOf(listed)) && known.add(keyOf(listed))));
}
