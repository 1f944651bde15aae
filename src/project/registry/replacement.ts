import { Failure } from "../../base/failure.ts";
import type { CargoConfig } from "../cargo/config.ts";
import {
  type GitReference,
  type GitSource,
  gitSource,
  isSameSource,
  type RegistrySource,
  registrySource,
} from "../cargo/source.ts";

export type RemoteSource = RegistrySource | GitSource;

/** Where a source's packages really come from. */
export type Origin = RemoteSource | { readonly kind: "directory" | "local-registry"; readonly path: string };

/** Follows the `replace-with` chain of Cargo's `[source]` tables. */
export function originOf(source: RemoteSource, config: CargoConfig): Origin {
  const names = config.keys(["source"]).filter((name) => defines(name, source, config));
  // The name `crates-io` stands for crates.io even where its own table gives it another place.
  const builtIn = source.kind === "registry" && source.isCratesIo ? "crates-io" : undefined;
  const start = names.find((name) => replacementOf(name, config) !== undefined) ?? builtIn;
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

function defines(name: string, source: RemoteSource, config: CargoConfig): boolean {
  const defined = definitionOf(name, config);
  return (defined?.kind === "registry" || defined?.kind === "git") && isSameSource(defined, source);
}

/** Variables can set the keys of a table that some file has, but cannot add a table. */
function hasTable(name: string, config: CargoConfig): boolean {
  return config.tables(["source", name]).length > 0;
}

function replacementOf(name: string, config: CargoConfig): string | undefined {
  return hasTable(name, config) ? config.string(["source", name, "replace-with"]) : undefined;
}

function definitionOf(name: string, config: CargoConfig): Origin | undefined {
  if (!hasTable(name, config)) return undefined;
  for (const kind of ["directory", "local-registry"] as const) {
    const path = config.path(["source", name, kind]);
    if (path !== undefined) return { kind, path };
  }
  const index = config.string(["source", name, "registry"]);
  if (index !== undefined) return registrySource(index);
  const url = config.string(["source", name, "git"]);
  return url === undefined ? undefined : gitSource(url, referenceOf(name, config));
}

function referenceOf(name: string, config: CargoConfig): GitReference {
  for (const kind of ["branch", "tag", "rev"] as const) {
    const value = config.string(["source", name, kind]);
    if (value !== undefined) return { kind, name: value };
  }
  return { kind: "default" };
}

function broken(config: CargoConfig, name: string, problem: string): Failure {
  return new Failure(`the source replacements in Cargo's configuration ${problem}`, {
    place: config.placeOf(["source", name, "replace-with"]),
    remedy: "let `replace-with` name a [source] or [registries] table that says where the crates are",
  });
}
