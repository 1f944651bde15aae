import type { KeyPlace } from "../../base/place.ts";
import { evaluateCfg, tryParsePlatform } from "../../project/cargo/platform.ts";
import { cfgValuesOf, isAmong, isTabulatedKey } from "../../project/cargo/targets.ts";
import type { Resolution, ResolvedPackage } from "../../project/graph/resolution.ts";

/** The index does not say what is a macro. A crate that uses one of these nearly always is one, or serves one. */
const MACRO_TOOLS: ReadonlySet<string> = new Set(
  "proc-macro2 quote syn darling synstructure venial unsynn litrs virtue proc-macro-crate proc-macro-error proc-macro-error2 proc-macro-utils".split(
    " ",
  ),
);
/** By custom, a macro says so in its name. */
const MACRO_NAME = /^derive[-_]|[-_](?:derive|macros?|procmacros?)(?:[-_]impl)?$/;

/** People build on these. Code for WebAssembly or a bare machine never runs at build time. */
const HOSTS: readonly string[] = [
  ...["x86_64", "aarch64"].flatMap((processor) =>
    ["unknown-linux-gnu", "unknown-linux-musl", "apple-darwin", "pc-windows-msvc"].map(
      (system) => `${processor}-${system}`,
    ),
  ),
  ...["i686", "riscv64gc", "powerpc64le", "s390x", "loongarch64"].map((processor) => `${processor}-unknown-linux-gnu`),
  ...["pc-windows-gnu", "unknown-freebsd", "unknown-netbsd", "unknown-openbsd", "unknown-illumos"].map(
    (system) => `x86_64-${system}`,
  ),
  "i686-pc-windows-msvc",
];

/**
 * Finds the packages whose library runs at build time: all below a build-dependency or a procedural macro. It opens no
 * archive, so the caller names the macros that it knows. A package is named by its place in the lockfile.
 */
export function librariesRunAtBuildTime({ packages }: Resolution, macros: ReadonlySet<KeyPlace>): Set<KeyPlace> {
  const isMacro = ({ name: own, lockPlace, manifest, declarations }: ResolvedPackage): boolean =>
    manifest?.facts.isProcMacro ??
    ((lockPlace !== undefined && macros.has(lockPlace)) ||
      MACRO_NAME.test(own) ||
      declarations.some(({ name, kind, optional }) => kind === "normal" && !optional && MACRO_TOOLS.has(name)));
  const reached = new Set([
    ...packages.flatMap((each) => targetsOf(each, "build")),
    ...packages.filter(isMacro).flatMap((each) => targetsOf(each, "normal")),
  ]);
  for (const each of reached) for (const next of targetsOf(each, "normal")) reached.add(next);
  return new Set([...reached].flatMap(({ lockPlace }) => lockPlace ?? []));
}

function targetsOf({ links }: ResolvedPackage, kind: "build" | "normal"): ResolvedPackage[] {
  return links
    .filter(({ declarations }) => declarations.some((each) => each.kind === kind && mayHoldOnHost(each.target)))
    .map(({ to }) => to);
}

const verdicts = new Map<string | undefined, boolean>([[undefined, true]]);

/** Whatever a triple does not decide, such as a flag for rustc, may hold. */
function mayHoldOnHost(target: string | undefined): boolean {
  const known = verdicts.get(target);
  if (known !== undefined) return known;
  const platform = tryParsePlatform(target ?? "");
  const verdict = HOSTS.some((host) => {
    if (!platform || platform.kind === "triple") return !platform || platform.triple === host;
    const values = cfgValuesOf(host) ?? [];
    const isDecided = (key: string): boolean => key !== "target_feature" && isTabulatedKey(key);
    return evaluateCfg(platform, (each) => (isDecided(each.key) ? isAmong(each, values) : undefined)) !== false;
  });
  verdicts.set(target, verdict);
  return verdict;
}
