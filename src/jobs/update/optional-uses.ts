import { parseFeatureValue } from "../../project/cargo/features.ts";
import type { Dependency, FeatureTable, Summary } from "../../project/cargo/package.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { LockfileSnapshot } from "./snapshot.ts";

/** Lists the declarations of `name` that another release of `locked` would use, if it is asked for the same features. */
export function declarationsInUse(
  snapshot: LockfileSnapshot,
  locked: ResolvedPackage,
  release: Summary,
  name: string,
): Dependency[] {
  const declarations = release.dependencies.filter((each) => each.name === name && each.kind !== "dev");
  if (!declarations.some(({ optional }) => optional)) return declarations;
  const direct = snapshot.usesOf(locked).flatMap((use) => use.declarations.flatMap(featuresAskedBy));
  const explained = switchedOn(direct, locked.declaredFeatures).features;
  const forwarded = [...locked.enabledFeatures].filter((feature) => !explained.has(feature));
  const { keys } = switchedOn([...direct, ...forwarded], release.features);
  return declarations.filter(({ optional, key }) => !optional || keys.has(key));
}

/** Tells whether a release leaves out a feature of its dependency that the locked version asks for. */
export function asksForLess(
  locked: ResolvedPackage,
  before: readonly Dependency[],
  release: Summary,
  after: readonly Dependency[],
): boolean {
  const asked = (declarations: readonly Dependency[], table: FeatureTable): string[] => [
    ...declarations.flatMap(featuresAskedBy),
    ...[...locked.enabledFeatures]
      .flatMap((feature) => table.get(feature) ?? [])
      .filter((value) => declarations.some(({ key }) => value.startsWith(`${key}/`) || value.startsWith(`${key}?/`)))
      .map((value) => value.slice(value.indexOf("/") + 1)),
  ];
  const still = new Set(asked(after, release.features));
  return asked(before, locked.declaredFeatures).some((feature) => !still.has(feature));
}

function featuresAskedBy({ features, defaultFeatures }: Dependency): readonly string[] {
  return defaultFeatures ? [...features, "default"] : features;
}

/** A weak feature counts too, since the lockfile lists the dependency that it names. */
function switchedOn(asked: readonly string[], table: FeatureTable): { features: Set<string>; keys: Set<string> } {
  const [features, keys] = [new Set(asked), new Set<string>()];
  for (const feature of features) {
    for (const value of (table.get(feature) ?? []).map(parseFeatureValue)) {
      if (value.kind === "feature") features.add(value.feature);
      else keys.add(value.key);
    }
  }
  return { features, keys };
}
