import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { Manifest, Package } from "../cargo/package.ts";
import { matchesPackageIdSpec, type PackageIdSpec, tryParsePackageIdSpec } from "../cargo/package-id-spec.ts";
import { tryParseVersion } from "../cargo/version.ts";
import type { Workspace } from "../cargo/workspace.ts";
import type { GraphOptions } from "./project.ts";

export type Exclusion = (candidate: Package) => boolean;

export function exclusionOf({ exclude = [] }: GraphOptions): Exclusion {
  const specs = exclude.flatMap((text) => tryParseExclusion(text) ?? []);
  return (candidate) => specs.some((spec) => matchesPackageIdSpec(spec, candidate));
}

export function warnOfMalformedExclusions({ exclude = [] }: GraphOptions, environment: Environment): void {
  for (const text of exclude.filter((each) => !tryParseExclusion(each))) {
    environment.log("warn", `'${text}' excludes nothing: write a package id such as name or name@1.2.3`);
  }
}

function tryParseExclusion(text: string): PackageIdSpec | undefined {
  const spec = tryParsePackageIdSpec(text);
  return spec && (spec.version === undefined || tryParseVersion(spec.version)) ? spec : undefined;
}

/** Selects the members that the graph starts from, before `exclude`. `default-members` plays no part. */
export function selectRoots(
  { members, current, directory }: Pick<Workspace, "members" | "current" | "directory">,
  options: GraphOptions,
): readonly Manifest[] {
  const published = options.excludeUnpublished ? members.filter(({ facts }) => facts.publish?.length !== 0) : [];
  if (published.length === 0) return current && !options.workspace ? [current] : members;
  // cargo-deny takes a lone published package at the top to stand for its whole workspace.
  const standsForAll = !options.exact && published.length === 1 && published[0]?.directory === directory;
  return standsForAll ? members : published;
}

export function allRootsExcluded(): Failure {
  return new Failure("every root of the graph is excluded, so there is nothing to check", {
    remedy: "take a workspace member out of --exclude or graph.exclude",
  });
}
