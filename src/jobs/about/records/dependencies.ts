import { compareText } from "../../../base/ordering.ts";
import type { Dependency, DependencyKind } from "../../../project/cargo/package.ts";
import { type Platform, tryParsePlatform } from "../../../project/cargo/platform.ts";
import { formatRequirement, parseRequirement } from "../../../project/cargo/requirement.ts";
import type { Source } from "../../../project/cargo/source.ts";

export interface DependencyRecord {
  readonly name: string;
  readonly source: string | null;
  readonly req: string;
  readonly kind: DependencyKind;
  readonly optional: boolean;
  readonly uses_default_features: boolean;
  readonly features: readonly string[];
  readonly target: string | null;
  readonly rename: string | null;
  readonly registry: string | null;
  readonly path: string | null;
}

export function dependencyRecords(dependencies: readonly Dependency[], owner: Source): DependencyRecord[] {
  return dependencies.toSorted(inCargoOrder).map((dependency) => {
    const { source: declared = owner, target } = dependency;
    // A path inside a git repository means that repository.
    const source = declared.kind === "path" && owner.kind !== "path" ? owner : declared;
    const platform = target === undefined ? undefined : tryParsePlatform(target);
    return {
      name: dependency.name,
      source: source.kind === "path" ? null : source.id,
      req: formatRequirement(parseRequirement(dependency.requirement ?? "*")),
      kind: dependency.kind,
      optional: dependency.optional,
      uses_default_features: dependency.defaultFeatures,
      features: dependency.features,
      target: platform ? formatPlatform(platform, true) : null,
      rename: dependency.origin?.isRenamed ? dependency.key : null,
      registry: source.kind === "registry" && !source.isCratesIo ? source.id.replace(/^registry\+/, "") : null,
      path: source.kind === "path" ? source.directory : null,
    };
  });
}

function inCargoOrder(a: Dependency, b: Dependency): number {
  const kinds = a.target === undefined ? ["normal", "dev", "build"] : ["normal", "build", "dev"];
  return compareText(a.target ?? "", b.target ?? "") || kinds.indexOf(a.kind) - kinds.indexOf(b.kind);
}

function formatPlatform(platform: Platform, isOutermost: boolean): string {
  if (platform.kind === "triple") return platform.triple;
  if (isOutermost) return `cfg(${formatPlatform(platform, false)})`;
  if (platform.kind === "literal") return String(platform.value);
  if (platform.kind !== "predicate") {
    return `${platform.kind}(${platform.operands.map((operand) => formatPlatform(operand, false)).join(", ")})`;
  }
  return platform.value === undefined ? platform.key : `${platform.key} = "${platform.value}"`;
}
