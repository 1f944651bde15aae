import { join } from "node:path";
import { nameFor } from "../../../base/cache/digest.ts";
import { MAX_INDEX_ENTRY_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent } from "../../../base/files/read-bytes.ts";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import { syncBranch } from "../../../base/git/branch-clone.ts";
import { displayUrl } from "../../../base/net/address.ts";
import type { StoreContext } from "../context.ts";
import { entryPath } from "../index/layout.ts";
import type { FetchedEntry } from "../index/own-copies.ts";
import { type PinnedCrate, parseIndexConfig, type RegistryClient } from "./client.ts";
import type { RegistrySession } from "./session.ts";

/** An index that is a git repository is cloned whole, since git has no way to ask for one file. */
export async function connectGitIndex(
  context: StoreContext,
  session: RegistrySession,
  url: string,
): Promise<RegistryClient> {
  const parent = context.cache.writableDirectory("git-indexes") ?? (await context.scratch.directory());
  const directory = join(parent, nameFor(url));
  await syncBranch(context, { directory, url, maxAge: 0 });
  const text = readTextFileIfPresent(join(directory, "config.json"))?.text ?? "{}";
  const config = parseIndexConfig(text, `config.json in ${displayUrl(url)}`);
  return {
    webApi: async () => config.api,
    async entry(name: string): Promise<FetchedEntry> {
      const bytes = readBytesIfPresent(join(directory, entryPath(name)), MAX_INDEX_ENTRY_BYTES);
      return { bytes: bytes ?? Buffer.alloc(0), validator: undefined };
    },
    download: (crate: PinnedCrate) => session.download(config, crate),
  };
}
