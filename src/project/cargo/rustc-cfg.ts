import { type Predicate, type Truth, tryParseCfg } from "./platform.ts";
import {
  type CfgValues,
  cfgValuesOf,
  impliedFeaturesOf,
  isAmong,
  isBuiltIn,
  isTabulatedKey,
  unstableFeaturesOf,
} from "./targets.ts";

/** This function answers as `rustc --print cfg` would. */
export type Cfg = (predicate: Predicate) => Truth;

/** Only a nightly rustc sets these names outside `target_*`. */
const NIGHTLY_KEYS =
  /^(?:contract_checks|emscripten_wasm_eh|fmt_debug|overflow_checks|relocation_model|sanitize\w*|ub_checks)$/;
/** The parts of a triple do not tell the values of these keys. */
const UNGUESSABLE_KEYS = /^(?:panic|target_(?:abi|feature|has_atomic))$/;

/**
 * Works out the values that rustc has for a triple under these flags. rustc is not asked, since flags can make it load
 * code and since the answer must not depend on the machine.
 */
export function rustcCfg(triple: string, written: readonly string[]): Cfg {
  const flags = written.flatMap(separated);
  if (!areUnderstood(flags)) return () => undefined;
  const builtIn = cfgValuesOf(triple);
  // Cargo discards `proc_macro`, which its own question to rustc sets.
  const custom = optionValues(flags, ["--cfg"])
    .map(tryParseCfg)
    .filter((expression) => expression?.kind === "predicate")
    .filter(({ key, value }) => key !== "proc_macro" || value !== undefined);
  const settings = codegenSettings(flags);
  const last = (name: string): string | undefined => settings.findLast(([key]) => key === name)?.[1];
  const [panic, assertions] = [last("panic"), last("debug-assertions")];
  const asserts =
    assertions === undefined ? (last("opt-level") ?? "0") === "0" : /^(?:|y|yes|on|true)$/.test(assertions);
  const hasFeature = targetFeatures(triple, builtIn ?? [], settings);
  return (predicate) => {
    const { key, value } = predicate;
    if (isAmong(predicate, custom)) return true;
    if (key === "debug_assertions" && value === undefined) return asserts;
    if (key === "panic" && panic !== undefined) return value === panic;
    if (key === "target_feature" && value !== undefined) return hasFeature(value);
    return byTriple(triple, builtIn, predicate);
  };
}

/** Short options without a value may share their dash with the next, as in `-gO`. */
function separated(flag: string): string[] {
  const [, letters, rest] = /^-([gOv]+)(.*)$/s.exec(flag) ?? [];
  return letters === undefined ? [flag] : [...letters, ...(rest ? [rest] : [])].map((option) => `-${option}`);
}

/** An `@file` could hold any flags, and `--cfg` takes all of Rust's syntax: raw strings, escapes and comments. */
function areUnderstood(flags: readonly string[]): boolean {
  const isPlain = (text: string): boolean => /^\s*(?:r#)?\w+\s*(?:=\s*"[^"\\]*"\s*)?$/.test(text);
  return !flags.some((flag) => /^(?:@|--target(?:=|$))/.test(flag)) && optionValues(flags, ["--cfg"]).every(isPlain);
}

function byTriple(triple: string, builtIn: CfgValues | undefined, predicate: Predicate): Truth {
  const { key } = predicate;
  if (!isTabulatedKey(key) && key !== "unix" && key !== "windows") {
    return key.startsWith("target_") || NIGHTLY_KEYS.test(key) ? undefined : false;
  }
  return !builtIn || (!isBuiltIn(triple) && UNGUESSABLE_KEYS.test(key)) ? undefined : isAmong(predicate, builtIn);
}

type CodegenOption = readonly [name: string, value: string];

function targetFeatures(
  triple: string,
  builtIn: CfgValues,
  settings: readonly CodegenOption[],
): (name: string) => Truth {
  const valuesOf = (wanted: string): string[] =>
    builtIn.flatMap(({ key, value = "" }) => (key === wanted ? value : []));
  const stable = impliedFeaturesOf(valuesOf("target_arch")[0] ?? "");
  const unstable = unstableFeaturesOf(triple);
  const changes = settings.flatMap(([name, list]) => (name === "target-feature" ? list.split(",") : []));
  const picksProcessor = settings.some(([name]) => name === "target-cpu");

  const afterChange = (name: string, before: Truth, change: string): Truth => {
    const [changed, isOn] = [change.slice(1), change.startsWith("+")];
    if (!isOn && !change.startsWith("-")) return before;
    // `crt-static` is about linking: it implies nothing, and a target may refuse to change it.
    if (name === "crt-static" || changed === "crt-static")
      return name !== changed || before === isOn ? before : undefined;
    if (before === isOn) return before;
    if (!stable.has(name) || !stable.has(changed)) return undefined;
    const [stronger, weaker] = isOn ? [changed, name] : [name, changed];
    return stronger === weaker || stable.get(stronger)?.includes(weaker) ? isOn : before;
  };
  return (name) => {
    const isKnown = isBuiltIn(triple) && !unstable.includes(name) && (!picksProcessor || name === "crt-static");
    const byDefault = isKnown ? valuesOf("target_feature").includes(name) : undefined;
    return changes.reduce<Truth>((before, change) => afterChange(name, before, change), byDefault);
  };
}

/** Lists the `-C` options in order, with `-O` as the level that it stands for. */
function codegenSettings(flags: readonly string[]): CodegenOption[] {
  const spelledOut = flags.map((flag) => (flag === "-O" ? "-Copt-level=3" : flag));
  return optionValues(spelledOut, ["-C", "--codegen"]).map((option) => {
    const [name = "", ...value] = option.split("=");
    return [name.replaceAll("_", "-"), value.join("=")];
  });
}

/** Finds the values given as `NAME VALUE`, `NAME=VALUE` or `NAMEVALUE`. */
function optionValues(flags: readonly string[], names: readonly string[]): string[] {
  return flags.flatMap((flag, index) => {
    const name = names.find((candidate) => flag.startsWith(candidate));
    if (name === undefined) return [];
    return flag === name ? (flags[index + 1] ?? []) : flag.slice(name.length).replace(/^=/, "");
  });
}
