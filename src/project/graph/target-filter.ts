import { tripleNamed } from "../cargo/host.ts";
import { evaluateCfg, tryParsePlatform } from "../cargo/platform.ts";
import {
  type PlatformTest,
  possibleRustflags,
  type Rustflags,
  requireKnownTriple,
  rustcPlatform,
} from "../cargo/rustc-platform.ts";
import { type CfgValues, cfgValuesOf, isAmong } from "../cargo/targets.ts";
import type { GraphOptions, ProjectBase, Target } from "./project.ts";

/** Replaces `host-tuple` with this machine's triple. */
export function targetsOf({ environment }: ProjectBase, { targets = [] }: GraphOptions): Target[] {
  return targets.map(({ triple, features }) => ({ triple: tripleNamed(triple, environment), features }));
}

/** The flags for rustc count only if there is exactly one target. Otherwise the result is undefined. */
export function soleTarget(
  project: ProjectBase,
  options: GraphOptions,
): { triple: string; rustflags: readonly Rustflags[] } | undefined {
  const [target, ...others] = targetsOf(project, options);
  if (!target || others.length > 0) return undefined;
  const { triple } = target;
  return { triple, rustflags: possibleRustflags(triple, project.environment, project.cargoConfig) };
}

/**
 * Judges an edge as cargo-deny does. Only what a triple itself decides can be true, so every other name is false, and a
 * `target_feature` holds only if the policy lists it.
 */
export function anyTargetFilter(targets: readonly Target[]): PlatformTest {
  const platforms = targets.map(valuesOf);
  return (text) => {
    const platform = tryParsePlatform(text);
    if (!platform || platform.kind === "triple") return targets.some(({ triple }) => triple === text);
    return platforms.some((values) => evaluateCfg(platform, (predicate) => isAmong(predicate, values)));
  };
}

function valuesOf({ triple, features }: Target): CfgValues {
  return [
    ...(cfgValuesOf(triple) ?? []).filter(({ key }) => key !== "target_feature"),
    ...features.map((value) => ({ key: "target_feature", value })),
  ];
}

/** Judges `[target]` tables as rustc would for the only target. The result is undefined if there are several. */
export function soleTargetTest(project: ProjectBase, options: GraphOptions): PlatformTest | undefined {
  const target = soleTarget(project, options);
  return target && rustcPlatform(requireKnownTriple(target.triple), target.rustflags);
}
