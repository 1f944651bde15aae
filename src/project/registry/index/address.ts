import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { displayUrl, isWebAddress } from "../../../base/net/address.ts";
import type { CargoConfig } from "../../cargo/config.ts";
import type { RegistrySource } from "../../cargo/source.ts";
import { cratesIoHost } from "../cargo-folders.ts";

export interface IndexAddress {
  /** A sparse index's ends in `/`. */
  readonly url: string;
  readonly isSparse: boolean;
  /** Set when nothing on this machine names it, so that it may well be out of reach. */
  readonly isLastResort?: boolean;
}

/** Where to ask for the index of a registry, after source replacement. */
export function indexAddress(registry: RegistrySource, environment: Environment, config: CargoConfig): IndexAddress {
  if (!registry.isCratesIo) return registry.isSparse ? sparse(registry.url) : { url: registry.url, isSparse: false };
  const chosen = environment.variables.DENY_CRATES_IO_INDEX?.replace(/^sparse\+/, "");
  if (chosen && !isWebAddress(chosen)) {
    throw new Failure(`DENY_CRATES_IO_INDEX is '${displayUrl(chosen)}', which is not the address of a sparse index`, {
      remedy: "set it to an http:// or https:// address, or unset it",
    });
  }
  if (chosen) return sparse(chosen);
  const host = cratesIoHost(config.home);
  if (host !== undefined) return sparse(`https://${host}`);
  // The git index has the same layout, and its host serves the files one by one.
  return { ...sparse(`https://raw.githubusercontent.com${new URL(registry.url).pathname}/HEAD`), isLastResort: true };
}

function sparse(url: string): IndexAddress {
  return { url: url.endsWith("/") ? url : `${url}/`, isSparse: true };
}
