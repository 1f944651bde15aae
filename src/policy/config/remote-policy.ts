import { Cache } from "../../base/cache/cache.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { decodeText } from "../../base/files/decode.ts";
import { MAX_TEXT_BYTES } from "../../base/files/limits.ts";
import { displayUrl } from "../../base/net/address.ts";
import type { Network } from "../../base/net/network.ts";
import type { TextFile } from "../../base/place.ts";
import { sha256Of } from "../../base/sha256.ts";

/** The checksum fixes the content, so it is fetched once and then served from the cache. */
export async function fetchPolicy(
  environment: Environment,
  network: Network,
  url: string,
  sha256: string,
): Promise<TextFile> {
  const cache = new Cache(environment);
  const name = `policies/${sha256}.toml`;
  let content = cache.readRaw(name);
  if (!content || sha256Of(content) !== sha256) {
    content = await network.get(url, { maxBytes: MAX_TEXT_BYTES });
    const actual = sha256Of(content);
    if (actual !== sha256) {
      throw new Failure(`${displayUrl(url)} does not have the pinned checksum`, {
        notes: [`its checksum is ${actual}`],
        remedy: "review what it holds now, then pin that checksum",
      });
    }
    cache.writeRaw(name, content);
  }
  // A query may hold a secret and is never shown, so the pin tells apart the files that differ only there.
  const pin = new URL(url).search ? `#${sha256.slice(0, 8)}` : "";
  return { path: displayUrl(url) + pin, text: decodeText(content) };
}
