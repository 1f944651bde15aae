import type { CargoConfig } from "../cargo/config.ts";
import {
  CRATES_IO,
  type GitReference,
  type GitSource,
  gitSource,
  isSameSource,
  type RegistrySource,
  registrySource,
} from "../cargo/source.ts";
import { Failure } from "../failure.ts";

export type RemoteSource = RegistrySource | GitSource;

/** Where a source's packages really come from. */
export type Origin = RemoteSource | { readonly kind: "directory" | "local-registry"; readonly path: string };

/** Follows the `replace-with` chain of Cargo's `[source]` tables. */
export function originOf(source: RemoteSource, config: CargoConfig): Origin {
  const names = ["crates-io", ...config.keys(["source"])].filter((name) => {
    const defined = definitionOf(name, config);
    return (defined?.kind === "registry" || defined?.kind === "git") && isSameSource(defined, source);
  });
  const start = names.find((name) => replacementOf(name, config) !== undefined);
  if (start === undefined) return source;
  const chain = [start];
  let last = start;
  for (let next = replacementOf(last, config); next !== undefined; next = replacementOf(last, config)) {
    if (chain.includes(next)) throw broken(config, last, `go round in a circle: ${[...chain, next].join(" -> ")}`);
    chain.push(next);
    last = next;
  }
  const origin = definitionOf(last, config) ?? config.registry(last);
  if (origin) return origin;
  throw broken(config, chain.at(-2) ?? start, `lead to '${last}', which is not defined`);
}

function replacementOf(name: string, config: CargoConfig): string | undefined {
  return config.string(["source", name, "replace-with"]);
}

function definitionOf(name: string, config: CargoConfig): Origin | undefined {
  if (name === "crates-io") return CRATES_IO;
  for (const kind of ["directory", "local-registry"] as const) {
    const path = config.path(["source", name, kind]);
    if (path !== undefined) return { kind, path };
  }
  const index = config.string(["source", name, "registry"]);
  if (index !== undefined) return registrySource(index);
  const url = config.string(["source", name, "git"]);
  return url === undefined ? undefined : gitSource(url, referenceOf(name, config));
}

function referenceOf(source: string, config: CargoConfig): GitReference {
  for (const kind of ["branch", "tag", "rev"] as const) {
    const name = config.string(["source", source, kind]);
    if (name !== undefined) return { kind, name };
  }
  return { kind: "default" };
}

function broken(config: CargoConfig, name: string, problem: string): Failure {
  return new Failure(`the source replacements in Cargo's configuration ${problem}`, {
    place: config.placeOf(["source", name, "replace-with"]),
    remedy: "let `replace-with` name a [source] or [registries] table that says where the crates are",
  });
}
