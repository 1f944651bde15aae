import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Failure, messageOf, systemCodeOf } from "../../base/failure.ts";
import { compareCodePoints } from "../../base/ordering.ts";
import { isRejectedByCargo } from "./manifest-faults.ts";
import type { ManifestReader } from "./manifest-reader.ts";
import type { Dependency, Manifest } from "./package.ts";

export interface PackageSearch {
  /** Cargo meets the packages in this order. Of those with one name and version, it takes the first. */
  readonly packages: readonly Manifest[];
  /** We can read these manifests, but Cargo skips them. */
  readonly rejected: readonly Manifest[];
  /** These failures say why other manifests could not be read. */
  readonly failures: readonly Failure[];
}

const KINDS: readonly Dependency["kind"][] = ["normal", "build", "dev"];

/** Finds the packages of a `paths` override. */
export function packagesBelow(top: string, reader: ManifestReader): readonly Manifest[] {
  const { packages, rejected, failures } = searchPackages(top, reader);
  if (packages.length > 0) return packages;
  if (rejected.length === 0 && failures[0]) throw failures[0];
  // Cargo would stop here. What the user meant to put in place is still the right thing to check.
  return rejected;
}

/**
 * Looks for packages as Cargo does in a git checkout or a `paths` override: depth first and by name, but with each
 * package's path dependencies right after it, wherever they lie. `submodules` are folders that lack their `.git`.
 */
export function searchPackages(
  top: string,
  reader: ManifestReader,
  submodules: ReadonlySet<string> = new Set(),
): PackageSearch {
  const [packages, rejected, failures]: [Manifest[], Manifest[], Failure[]] = [[], [], []];
  const visited = new Set<string>();

  function visit(directory: string): string[] {
    if (visited.has(directory)) return [];
    visited.add(directory);
    try {
      if (!reader.hasPackageAt(directory)) return [];
      const manifest = reader.packageAt(directory);
      const isRejected = isRejectedByCargo(manifest, reader);
      (isRejected ? rejected : packages).push(manifest);
      return isRejected ? [] : pathDependencies(manifest);
    } catch (error) {
      // Repositories keep templates and broken samples.
      if (!(error instanceof Failure)) throw error;
      failures.push(error);
      return [];
    }
  }

  depthFirst(top, (directory) => {
    const hasManifest = existsSync(join(directory, "Cargo.toml"));
    if (hasManifest) depthFirst(directory, visit);
    return subdirectories(directory)
      .filter((name) => !name.startsWith(".") && !(name === "target" && hasManifest))
      .map((name) => join(directory, name))
      .filter((folder) => !submodules.has(folder) && !existsSync(join(folder, ".git")));
  });
  return { packages, rejected, failures };
}

function depthFirst(start: string, visit: (directory: string) => string[]): void {
  const stack = [start];
  for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
    for (const directory of visit(next).reverse()) stack.push(directory);
  }
}

/** The order is Cargo's: the tables for every platform come first, then the rest by platform, kind and key. */
function pathDependencies({ dependencies }: Manifest): string[] {
  return dependencies
    .toSorted(
      (a, b) =>
        compareCodePoints(a.target ?? "", b.target ?? "") ||
        KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) ||
        compareCodePoints(a.key, b.key),
    )
    .flatMap(({ source }) => (source?.kind === "path" ? source.directory : []));
}

function subdirectories(directory: string): string[] {
  try {
    const entries = readdirSync(directory, { withFileTypes: true });
    return entries
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => name)
      .sort(compareCodePoints);
  } catch (error) {
    // Cargo passes over a folder that it may not list.
    if (systemCodeOf(error) === "EACCES") return [];
    throw new Failure(`cannot search ${directory} for packages: ${messageOf(error)}`, { remedy: "check the path" });
  }
}
