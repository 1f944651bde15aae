import { Failure } from "../../../base/failure.ts";
import type { RegistrySource } from "../../cargo/source.ts";
import type { StoreContext } from "../context.ts";
import { indexAddress } from "../index/address.ts";
import type { RegistryClient } from "./client.ts";
import { connectGitIndex } from "./git-client.ts";
import { connectSparseIndex } from "./sparse-client.ts";

export async function connect(context: StoreContext, registry: RegistrySource): Promise<RegistryClient> {
  const { url, isSparse, isLastResort } = indexAddress(registry, context.environment, context.cargoConfig);
  try {
    return await (isSparse ? connectSparseIndex(context, url) : connectGitIndex(context, url));
  } catch (error) {
    if (!isLastResort || !(error instanceof Failure)) throw error;
    throw new Failure(error.message, {
      notes: ["this is the index of crates.io that Cargo.lock names; no other address for it is set on this machine"],
      remedy: "check the connection, or set DENY_CRATES_IO_INDEX to the address of a sparse index or mirror",
      cause: error,
    });
  }
}
