import { evaluateCfg, type Predicate, predicatesOf, tryParsePlatform } from "../cargo/platform.ts";
import { isAmong, type PlatformTest } from "../cargo/rustc-platform.ts";
import { type CfgValues, cfgValuesOf } from "../cargo/targets.ts";
import type { Target } from "./options.ts";

const BARE_KEYS = /^(?:unix|windows|test|debug_assertions|proc_macro)$/;
const VALUES: ReadonlyMap<string, RegExp> = new Map([
  ...["feature", "panic", "target_abi", "target_arch", "target_os", "target_family", "target_env", "target_vendor"].map(
    (key) => [key, /^/] as const,
  ),
  ["target_feature", /./],
  ["target_endian", /^(?:little|big)$/],
  ["target_pointer_width", /^\d+$/],
  ["target_has_atomic", /^(?:\d+|ptr)$/],
]);

/**
 * Whether an edge counts for any of the targets, as cargo-deny judges it: only what the triple itself decides can be
 * true, so every custom flag is false, and a `target_feature` holds only if the policy lists it.
 */
export function anyTargetFilter(targets: readonly Target[]): PlatformTest {
  const platforms = targets.map(valuesOf);
  return (text) => {
    const platform = tryParsePlatform(text);
    if (!platform || platform.kind === "triple") return targets.some(({ triple }) => triple === text);
    if (!predicatesOf(platform).every(isUnderstood)) return false;
    return platforms.some((values) => evaluateCfg(platform, (predicate) => isAmong(predicate, values)));
  };
}

function valuesOf({ triple, features }: Target): CfgValues {
  return [
    ...(cfgValuesOf(triple) ?? []).filter(({ key }) => key !== "target_feature"),
    ...features.map((value) => ({ key: "target_feature", value })),
  ];
}

function isUnderstood({ key, value }: Predicate): boolean {
  const allowed = VALUES.get(key);
  if (allowed) return value !== undefined && allowed.test(value);
  return !key.startsWith("target_") && (value === undefined || !BARE_KEYS.test(key));
}
