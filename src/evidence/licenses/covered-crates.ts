import { isCratesIo, isCratesIoIndex, type Source } from "../../project/cargo/source.ts";
import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import { cratesWithout } from "../../project/graph/queries.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";

export interface PrivateRules {
  readonly ignore: boolean;
  readonly registries: readonly string[];
  readonly ignoreSources?: readonly string[];
}

/** The rules exempt crates from an ignored source, and those that cannot be published openly. */
export async function findPrivateCrates(
  store: CrateStore,
  crates: readonly Crate[],
  rules: PrivateRules,
): Promise<Set<Crate>> {
  const { ignore, registries } = rules;
  if (!ignore) return new Set();
  const found = new Set(crates.filter(({ source }) => isIgnoredSource(source, rules)));
  // Nothing is asked of an ignored source, which may well need credentials.
  const others = crates.filter((crate) => !found.has(crate));
  const facts = await store.facts(others);
  for (const [index, crate] of others.entries()) {
    if (facts[index]?.publish?.every((registry) => registries.includes(registry))) found.add(crate);
  }
  return found;
}

export function isIgnoredSource(source: Source, { ignore, ignoreSources = [] }: PrivateRules): boolean {
  return ignore && ignoreSources.some((url) => isSourceAt(source, url));
}

function isSourceAt(source: Source, url: string): boolean {
  if (source.kind === "path") return false;
  if (isCratesIo(source)) return isCratesIoIndex(url);
  // A web server may keep two sparse indexes at `/a/` and `/a.git/`.
  const ending = source.kind === "registry" && source.isSparse ? /\/$/ : /(?:\.git)?\/?$/;
  return URL.canParse(source.url) && locationOf(source.url, ending) === locationOf(url, ending);
}

function locationOf(url: string, ending: RegExp): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname.replace(ending, "")}`;
}

export interface IncludedKinds {
  readonly includeDev: boolean;
  readonly includeBuild: boolean;
}

/** Returns the crates whose licenses matter, in graph order. */
export function includedCrates(graph: CrateGraph, { includeDev, includeBuild }: IncludedKinds): Crate[] {
  const withoutDev = includeDev ? undefined : cratesWithout(graph, "dev");
  const withoutBuild = includeBuild ? undefined : cratesWithout(graph, "build");
  return graph.crates.filter((crate) => (withoutDev?.has(crate) ?? true) && (withoutBuild?.has(crate) ?? true));
}
