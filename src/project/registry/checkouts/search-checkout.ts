import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import { parseGitConfig } from "../../../base/net/git-config-syntax.ts";
import type { ManifestReader } from "../../cargo/manifest-reader.ts";
import { type PackageSearch, searchPackages } from "../../cargo/package-search.ts";

/** Cargo does not search submodules, which it knows by their `.git`. A cache may have lost those. */
export function searchCheckout(root: string, reader: ManifestReader): PackageSearch {
  const listing = existsSync(join(root, ".git")) ? undefined : readTextFileIfPresent(join(root, ".gitmodules"));
  const paths = parseGitConfig(listing?.text ?? "").filter(({ key }) => /^submodule\..*\.path$/.test(key));
  return searchPackages(root, reader, new Set(paths.map(({ value }) => resolve(root, value))));
}
