import { join } from "node:path";
import { namesIn } from "../../base/files/directory-names.ts";
import { canonicalUrl, type RegistrySource } from "../cargo/source.ts";
import { legacyHash, stableHash } from "./sip-hash.ts";

/** The `HOST-HASH` folders in which Cargo keeps one registry's index entries, archives or unpacked sources. */
export interface CargoFolders {
  readonly paths: readonly string[];
  /** False if only the host matches, so that they may be another registry's. */
  readonly areCertain: boolean;
}

const FOLDER = /^(.*)-[0-9a-f]{16}$/;
const GIT_INDEX_KIND = 2;
const SPARSE_INDEX_KIND = 3;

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

/** The host from which Cargo on this machine fetches crates.io's sparse index. */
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
  return /^(?:[a-z0-9-]+\.)*crates\.io$/.test(hostOf(folder) ?? "");
}

/** Cargo hashes the kind of index and its address. Both the hash and the address's spelling depend on its version. */
export function folderNames(host: string, { url, isSparse }: RegistrySource): string[] {
  const kind = isSparse ? SPARSE_INDEX_KIND : GIT_INDEX_KIND;
  return [url, canonicalUrl(url)]
    .map((address) => Buffer.concat([Buffer.from(isSparse ? `sparse+${address}` : address), Buffer.of(0xff)]))
    .flatMap((text) => [
      stableHash(Buffer.concat([Buffer.of(kind), text])),
      legacyHash(Buffer.concat([Buffer.of(kind, 0, 0, 0, 0, 0, 0, 0), text])),
    ])
    .map((hash) => `${host}-${Buffer.from(hash.toString(16).padStart(16, "0"), "hex").reverse().toString("hex")}`);
}
