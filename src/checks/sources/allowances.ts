import type { Placed } from "../../policy/config/shape.ts";
import { type GitSource, isCratesIoIndex, type RegistrySource } from "../../project/cargo/source.ts";
import { type Address, addressOf, isSameAddress, liesBelow } from "./address.ts";
import type { SourcesConfig } from "./config.ts";

export type RemoteSource = RegistrySource | GitSource;

/** An entry of any of the lists that admit sources. */
export interface AllowedSource extends Placed<string> {
  readonly kind: "url" | "owner";
  admits(source: RemoteSource, address: Address | undefined): boolean;
}

/** In the order in which they are tried. Each URL is tried on both kinds of source. */
export function allowancesOf({ allowRegistry, allowGit, private: prefixes, allowOrg }: SourcesConfig): AllowedSource[] {
  return [
    ...allowRegistry.map((entry) => byUrl(entry, addressOf(entry.value, "registry"), isSameAddress)),
    ...allowGit.map((entry) => byUrl(entry, addressOf(entry.value, "git"), isSameAddress)),
    ...prefixes.map((entry) => byUrl(entry, addressOf(entry.value, "registry"), liesBelow)),
    ...allowOrg.github.map((entry) => byOwner(entry, "github.com")),
    ...allowOrg.gitlab.map((entry) => byOwner(entry, "gitlab.com")),
    ...allowOrg.bitbucket.map((entry) => byOwner(entry, "bitbucket.org")),
  ];
}

function byUrl(entry: Placed<string>, allowed: Address | undefined, fits: typeof liesBelow): AllowedSource {
  return {
    ...entry,
    kind: "url",
    admits: (source, address) =>
      source.kind === "registry" && source.isCratesIo
        ? isCratesIoIndex(entry.value)
        : !!address && !!allowed && fits(address, allowed),
  };
}

function byOwner(entry: Placed<string>, host: string): AllowedSource {
  return {
    ...entry,
    kind: "owner",
    admits: (source, address) =>
      source.kind === "git" &&
      address?.host === host &&
      address.path.split("/")[1]?.toLowerCase() === entry.value.toLowerCase(),
  };
}
