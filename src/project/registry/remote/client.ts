import { Failure, unlessThrown } from "../../../base/failure.ts";
import { isTable } from "../../../base/toml/parse.ts";
import type { Copy } from "../index/copies.ts";
import type { FetchedEntry } from "../index/own-copies.ts";

/** This is an index's `config.json`. */
export interface IndexConfig {
  readonly dl: string;
  readonly api: string | undefined;
  readonly isAuthRequired: boolean;
}

export interface PinnedCrate {
  readonly name: string;
  readonly version: string;
  readonly checksum: string;
}

export interface Download {
  readonly bytes: Buffer;
  /** Messages name this address. */
  readonly from: string;
}

export interface RegistryClient {
  /** The address has no final `/`. */
  webApi(): Promise<string | undefined>;
  /** `known` is a copy that the registry may confirm instead of sending it again, and is then returned. */
  entry(name: string, known: Copy | undefined): Promise<FetchedEntry | Copy>;
  download(crate: PinnedCrate): Promise<Download>;
}

export function parseIndexConfig(text: string, where: string): IndexConfig {
  const config: unknown = unlessThrown(() => JSON.parse(text));
  if (config === undefined) throw notFromRegistry(where, text);
  if (!isTable(config) || typeof config.dl !== "string") {
    throw new Failure(`${where} names no download address (\`dl\`)`, { remedy: "check the address of the index" });
  }
  const api = typeof config.api === "string" ? config.api.replace(/\/$/, "") : undefined;
  return { dl: config.dl, api, isAuthRequired: config["auth-required"] === true };
}

export function notFromRegistry(where: string, start: string): Failure {
  const what = /^\s*</.test(start) ? "an HTML page" : "incomplete or something else";
  return new Failure(`${where} should be JSON from a registry, but is ${what}`, {
    remedy: "check the address of the index, and whether a proxy or a login page is in the way",
  });
}
