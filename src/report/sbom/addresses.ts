import { withoutCredentials } from "../../base/net/address.ts";
import type { Package, PackageFacts } from "../../project/cargo/package.ts";
import type { GitSource, Source } from "../../project/cargo/source.ts";

/**
 * Follows the package URL specification for Cargo, whose default registry is crates.io. A local or git crate that may
 * not be published there is generic, or scanners would take it for whatever has its name.
 */
export function packageUrl({ name, version, source }: Package, publish?: PackageFacts["publish"]): string {
  const isPrivate = source.kind !== "registry" && publish?.includes("crates-io") === false;
  return `pkg:${isPrivate ? "generic" : "cargo"}/${escapePart(name)}@${escapePart(version)}${qualifierOf(source)}`;
}

function qualifierOf(source: Source): string {
  if (source.kind === "git") return `?vcs_url=${escapePart(checkoutAddress(source))}`;
  if (source.kind === "path" || source.isCratesIo) return "";
  return `?repository_url=${escapePart(withoutSecrets(source.url))}`;
}

/** A document is handed to others, and a token may stand in a query, or as the password of any scheme. */
function withoutSecrets(url: string): string {
  return withoutCredentials(url)
    .replace(/^([\w+]+:\/\/[^/:@]*):[^/]*@/, "$1@")
    .replace(/\?.*/s, "");
}

function escapePart(text: string): string {
  return encodeURIComponent(text).replaceAll("%3A", ":");
}

/** Names a repository at a commit, in SPDX's notation. */
export function checkoutAddress({ url, commit }: GitSource): string {
  return `git+${withoutSecrets(url)}${commit ? `@${commit}` : ""}`;
}

/** Returns a manifest's link, if it is one that validators accept. */
export function webAddress(written: unknown): string | undefined {
  if (typeof written !== "string") return undefined;
  const address = withoutCredentials(written.trim());
  return /^https?:\/\/[\w-]+(?:\.[\w-]+)+(?:[\w.~:/?@!$&'()*+,;=-]|%[0-9a-f]{2})*(?:#[\w./-]*)?$/i.test(address)
    ? address
    : undefined;
}
