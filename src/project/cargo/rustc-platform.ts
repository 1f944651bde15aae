import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { type CargoConfig, splitWords } from "./config.ts";
import { evaluateCfg, type Truth, tryParsePlatform } from "./platform.ts";
import { type Cfg, rustcCfg } from "./rustc-cfg.ts";
import { cfgValuesOf } from "./targets.ts";

/** This function tells whether the key of a `[target]` table applies. */
export type PlatformTest = (target: string) => boolean;

export type Rustflags = readonly string[];

const MAX_UNDECIDED_TABLES = 8;

/** Judges `[target]` tables as Cargo does when it builds for the triple. One that only rustc could judge applies. */
export function rustcPlatform(triple: string, possibleFlags: readonly Rustflags[]): PlatformTest {
  const cfgs = possibleFlags.map((flags) => rustcCfg(triple, flags));
  return (target) => cfgs.some((cfg) => judge(target, triple, cfg) !== false);
}

export function requireKnownTriple(triple: string): string {
  if (cfgValuesOf(triple)) return triple;
  throw new Failure(`'${triple}' is not a known target`, {
    remedy: "name one that `rustc --print target-list` shows, such as x86_64-unknown-linux-gnu",
  });
}

function judge(target: string, triple: string, cfg: Cfg): Truth {
  const platform = tryParsePlatform(target);
  return !platform || platform.kind === "triple" ? target === triple : evaluateCfg(platform, cfg);
}

/**
 * Cargo passes rustc the flags from the first of its four sources that has any. There are several lists if only rustc
 * knows whether a `[target.'cfg(...)']` table of the config applies.
 */
export function possibleRustflags(triple: string, { variables }: Environment, config: CargoConfig): Rustflags[] {
  if (variables.CARGO_ENCODED_RUSTFLAGS !== undefined) return [variables.CARGO_ENCODED_RUSTFLAGS.split("\x1f")];
  if (variables.RUSTFLAGS !== undefined) return [splitWords(variables.RUSTFLAGS)];
  // Cargo splits the key at every dot, also at one in the triple.
  const own = config.words(["target", ...triple.split("."), "rustflags"]);
  const orGeneral = (flags: Rustflags): Rustflags => (flags.length > 0 ? flags : config.words(["build", "rustflags"]));
  // The tables are judged once, under the flags that hold without them.
  const cfg = rustcCfg(triple, orGeneral(own));
  let lists: Rustflags[] = [own];
  for (const key of config.keys(["target"]).sort()) {
    const flags = key.startsWith("cfg(") ? config.words(["target", key, "rustflags"]) : [];
    const applies = flags.length > 0 && judge(key, triple, cfg);
    if (applies === false) continue;
    lists = [...(applies ? [] : lists), ...lists.map((list) => [...list, ...flags])];
    if (lists.length > 2 ** MAX_UNDECIDED_TABLES) {
      throw new Failure(`only rustc can judge over ${MAX_UNDECIDED_TABLES} [target] tables in Cargo's config`, {
        place: config.placeOf(["target", key, "rustflags"]),
        remedy: "set RUSTFLAGS to the flags that the build uses",
      });
    }
  }
  return lists.map(orGeneral);
}
