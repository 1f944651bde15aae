import { join } from "node:path";
import { namesIn } from "../../base/files/read.ts";
import { indexHashes } from "../cargo/index-hash.ts";
import { canonicalUrl, indexUrlOf, isCratesIoIndex, type RegistrySource } from "../cargo/source.ts";

/** Cargo keeps one registry's index entries, archives or unpacked sources in these `HOST-HASH` folders. */
export interface CargoFolders {
  readonly paths: readonly string[];
  /** It is false if only the host matches, so that they may be another registry's. */
  readonly areCertain: boolean;
}

const FOLDER = /^(.*)-[0-9a-f]{16}$/;

export function cargoFolders(home: string, area: "index" | "cache" | "src", registry: RegistrySource): CargoFolders {
  const parent = join(home, "registry", area);
  const names = namesIn(parent);
  const host = URL.canParse(registry.url) ? new URL(registry.url).hostname : "";
  const onHost = names.filter((name) => hostOf(name) === host);
  const expected = onHost.length > 0 ? folderNames(host, registry) : [];
  const certain = names.filter((name) => expected.includes(name) || (registry.isCratesIo && isCratesIoFolder(name)));
  const areCertain = certain.length > 0 || registry.isCratesIo;
  return { paths: (areCertain ? certain : onHost).map((name) => join(parent, name)), areCertain };
}

/** Finds the host from which Cargo on this machine fetches crates.io's sparse index. */
export function cratesIoHost(home: string): string | undefined {
  return namesIn(join(home, "registry", "index"))
    .filter(isCratesIoFolder)
    .map(hostOf)
    .at(0);
}

function hostOf(folder: string): string | undefined {
  return FOLDER.exec(folder)?.[1];
}

function isCratesIoFolder(folder: string): boolean {
  const host = hostOf(folder);
  return host !== undefined && isCratesIoIndex(`sparse+https://${host}/`);
}

/** Cargo hashes the kind of index and its address. Both the hash and the address's spelling depend on its version. */
export function folderNames(host: string, registry: RegistrySource): string[] {
  const address = indexUrlOf(registry);
  return [address, canonicalUrl(address)].flatMap(indexHashes).map((hash) => `${host}-${hash}`);
}
