import { basename } from "node:path";
import { memoized } from "../../../base/memoize.ts";
import { HOST_TUPLE, tripleNamed } from "../../cargo/host.ts";
import { type PlatformTest, possibleRustflags, requireKnownTriple, rustcPlatform } from "../../cargo/rustc-platform.ts";
import { builtInTriples } from "../../cargo/targets.ts";
import type { GraphOptions, ProjectBase, Target } from "../project.ts";
import type { Resolution } from "../resolution.ts";
import { targetsOf } from "../target-filter.ts";
import { type Build, usesOf } from "./unit-features.ts";

/** Lists the target and host of each build. Builds that no `[target]` table tells apart count once. */
export function distinctPlatforms(
  project: ProjectBase,
  resolution: Resolution,
  options: GraphOptions,
): Build["platforms"][] {
  const { environment, cargoConfig } = project;
  const named = targetsOf(project, options);
  for (const { triple } of named) requireKnownTriple(triple);
  const hostTriple = requireKnownTriple(tripleNamed(options.host ?? HOST_TUPLE, environment));
  const host = memoized(rustcPlatform(hostTriple, [[]]));
  const tables = [
    ...new Set(resolution.packages.flatMap(usesOf).flatMap(({ declaration }) => declaration.target ?? [])),
  ];
  const signatureOf = (applies: PlatformTest): string => tables.map((table) => Number(applies(table))).join("");
  const bySignature = new Map<string, Build["platforms"]>();
  for (const { triple, features } of named.length > 0 ? named : everyTarget(project, hostTriple)) {
    const added = features.map((name) => `-Ctarget-feature=+${name}`);
    const flags = possibleRustflags(triple, environment, cargoConfig).map((list) => [...list, ...added]);
    const target = memoized(rustcPlatform(triple, flags));
    // Without `--target`, Cargo gives the flags to build scripts and procedural macros too.
    const mayBeNative = triple === hostTriple && (named.length === 0 || options.targetsArePolicy);
    for (const each of mayBeNative ? [host, target] : [host]) {
      bySignature.set(signatureOf(target) + signatureOf(each), { target, host: each });
    }
  }
  return [...bySignature.values()];
}

/** Lists the built-in targets, and those of a plain `cargo build`, which may be custom ones. */
function everyTarget({ environment, cargoConfig }: ProjectBase, hostTriple: string): Target[] {
  const configured = cargoConfig
    .words(["build", "target"])
    .map((name) => tripleNamed(basename(name, ".json"), environment));
  return [...new Set([...builtInTriples(), hostTriple, ...configured])].map((triple) => ({ triple, features: [] }));
}
