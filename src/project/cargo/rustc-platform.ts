import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { type CargoConfig, splitWords } from "./config.ts";
import { evaluateCfg, type Predicate, tryParseCfg, tryParsePlatform } from "./platform.ts";
import { type CfgValues, cfgValuesOf } from "./targets.ts";

/** Whether the key of a `[target]` table applies. */
export type PlatformTest = (target: string) => boolean;

const ALWAYS_SET: CfgValues = [
  { key: "debug_assertions", value: undefined },
  { key: "true", value: undefined },
];

/** Judges `[target]` tables as Cargo does when it builds for the triple with these compiler flags. */
export function rustcPlatform(triple: string, rustflags: readonly string[]): PlatformTest {
  const builtIn = cfgValuesOf(triple);
  if (!builtIn) {
    throw new Failure(`'${triple}' is not a known target`, {
      remedy: "name one that `rustc --print target-list` shows, such as x86_64-unknown-linux-gnu",
    });
  }
  const values = applyFlags([...ALWAYS_SET, ...builtIn], rustflags);
  return (target) => {
    const platform = tryParsePlatform(target);
    if (!platform || platform.kind === "triple") return target === triple;
    return evaluateCfg(platform, (predicate) => isAmong(predicate, values));
  };
}

export function isAmong(predicate: Predicate, values: CfgValues): boolean {
  return values.some(({ key, value }) => key === predicate.key && value === predicate.value);
}

/** The flags that Cargo would pass to rustc for the triple: the first of its four sources that has any. */
export function rustflagsFor(triple: string, { variables }: Environment, config: CargoConfig): string[] {
  if (variables.CARGO_ENCODED_RUSTFLAGS !== undefined) return variables.CARGO_ENCODED_RUSTFLAGS.split("\x1f");
  if (variables.RUSTFLAGS !== undefined) return splitWords(variables.RUSTFLAGS);
  const applies = rustcPlatform(triple, []);
  const expressions = config.keys(["target"]).filter((key) => key.startsWith("cfg(") && applies(key));
  const forTarget = [triple, ...expressions.sort()].flatMap((key) => config.words(["target", key, "rustflags"]));
  return forTarget.length > 0 ? forTarget : config.words(["build", "rustflags"]);
}

function applyFlags(builtIn: CfgValues, flags: readonly string[]): CfgValues {
  const added = optionValues(flags, ["--cfg"]).map(tryParseCfg);
  let values = [...builtIn, ...added.filter((expression) => expression?.kind === "predicate")];
  for (const option of optionValues(flags, ["-C", "--codegen"])) {
    const [name = "", setting = ""] = option.replace("_", "-").split("=");
    if (name === "panic") values = [...values.filter(({ key }) => key !== "panic"), { key: "panic", value: setting }];
    if (name !== "target-feature") continue;
    for (const change of setting.split(",")) {
      const feature = { key: "target_feature", value: change.slice(1) };
      values = change.startsWith("+") ? [...values, feature] : values.filter((value) => !isAmong(value, [feature]));
    }
  }
  return values;
}

/** The values given as `NAME VALUE`, `NAME=VALUE` or `NAMEVALUE`. */
function optionValues(flags: readonly string[], names: readonly string[]): string[] {
  return flags.flatMap((flag, index) => {
    const name = names.find((candidate) => flag.startsWith(candidate));
    if (name === undefined) return [];
    return flag === name ? (flags[index + 1] ?? []) : flag.slice(name.length).replace(/^=/, "");
  });
}
