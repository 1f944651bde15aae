import { resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import type { TableReader } from "../../base/toml/table-reader.ts";
import { baseDirectoryOf, type CargoConfig } from "../cargo/config.ts";
import { readGitReference } from "../cargo/dependency.ts";
import { gitSource, isCratesIo, isSameSource, type RemoteSource, registrySource } from "../cargo/source.ts";

/** A source's packages really come from its origin. */
export type Origin = RemoteSource | { readonly kind: "directory" | "local-registry"; readonly path: string };

/** Follows the `replace-with` chain of Cargo's `[source]` tables. */
export function originOf(source: RemoteSource, config: CargoConfig): Origin {
  const names = config.keys(["source"]).filter((name) => defines(name, source, config));
  // The name `crates-io` stands for crates.io even where its own table gives it another place.
  const builtIn = isCratesIo(source) ? "crates-io" : undefined;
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

/** Unlike most keys, these cannot be set from the environment. */
function holderOf(name: string, key: string, config: CargoConfig): TableReader | undefined {
  return config.tables(["source", name]).find((table) => table.get(key) !== undefined);
}

function replacementOf(name: string, config: CargoConfig): string | undefined {
  return holderOf(name, "replace-with", config)?.string("replace-with");
}

function definitionOf(name: string, config: CargoConfig): Origin | undefined {
  for (const kind of ["directory", "local-registry"] as const) {
    const holder = holderOf(name, kind, config);
    if (holder) return { kind, path: resolve(baseDirectoryOf(holder), holder.requiredString(kind)) };
  }
  const index = holderOf(name, "registry", config)?.string("registry");
  if (index !== undefined) return registrySource(index);
  const holder = holderOf(name, "git", config);
  return holder && gitSource(holder.requiredString("git"), readGitReference(holder));
}

function broken(config: CargoConfig, name: string, problem: string): Failure {
  return new Failure(`the source replacements in Cargo's configuration ${problem}`, {
    place: config.placeOf(["source", name, "replace-with"]),
    remedy: "let `replace-with` name a [source] or [registries] table that says where the crates are",
  });
}
