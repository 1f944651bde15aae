import type { Cache } from "../../../base/cache/cache.ts";
import { Failure } from "../../../base/failure.ts";
import { displayUrl, isWebAddress } from "../../../base/net/address.ts";
import type { RegistrySource } from "../../cargo/source.ts";
import { cratesIoHost } from "../cargo-folders.ts";
import type { StoreContext } from "../context.ts";

export interface IndexAddress {
  /** The address of a sparse index ends in `/`. */
  readonly url: string;
  readonly isSparse: boolean;
}

const LEARNT_ADDRESS = "crates-io-index";

/** Finds the address of a registry's index, after source replacement, if anything on this machine tells it. */
export function knownIndexAddress(
  registry: RegistrySource,
  { environment, cargoConfig, cache }: Pick<StoreContext, "environment" | "cargoConfig" | "cache">,
): IndexAddress | undefined {
  if (!registry.isCratesIo) return registry.isSparse ? sparse(registry.url) : { url: registry.url, isSparse: false };
  const chosen = environment.variables.DENY_CRATES_IO_INDEX?.replace(/^sparse\+/, "");
  if (chosen && !isWebAddress(chosen)) {
    throw new Failure(`DENY_CRATES_IO_INDEX is '${displayUrl(chosen)}', which is not the address of a sparse index`, {
      remedy: "set it to an http:// or https:// address, or unset it",
    });
  }
  if (chosen) return sparse(chosen);
  const host = cratesIoHost(cargoConfig.home);
  if (host !== undefined) return sparse(`https://${host}`);
  const learnt = cache.read(LEARNT_ADDRESS)?.toString();
  return learnt === undefined ? undefined : sparse(learnt);
}

export function rememberCratesIoIndex(cache: Cache, url: string): void {
  cache.write(LEARNT_ADDRESS, Buffer.from(url));
}

function sparse(url: string): IndexAddress {
  return { url: url.endsWith("/") ? url : `${url}/`, isSparse: true };
}
