import { sortedByKey } from "../order.ts";
import { NAMES, storeReader } from "../store/value-types.ts";
import type { Web } from "./web.ts";

const CARGO_VET_DIRECTORY = "https://raw.githubusercontent.com/mozilla/cargo-vet/main/registry.toml";

/** The projects that offer their audits for import: each one's addresses, by name. */
export async function fetchPeerDirectory(web: Web): Promise<ReadonlyMap<string, readonly string[]>> {
  const url = web.environment.variables.DENY_VET_REGISTRY || CARGO_VET_DIRECTORY;
  const file = storeReader({ path: url, text: await web.text(url) });
  return new Map(sortedByKey(file.tableOrEmpty("registry").eachTable((entry) => entry.required("url", NAMES))));
}
