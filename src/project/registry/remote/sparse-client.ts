import { decodeText } from "../../../base/files/decode.ts";
import { MAX_INDEX_ENTRY_BYTES, MAX_TEXT_BYTES } from "../../../base/files/limits.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { type HttpResponse, type RequestOptions, unexpectedStatus } from "../../../base/net/network.ts";
import type { Copy } from "../index/copies.ts";
import { isEntry } from "../index/entry.ts";
import { entryPath } from "../index/layout.ts";
import type { FetchedEntry } from "../index/own-copies.ts";
import { notFromRegistry, type PinnedCrate, parseIndexConfig, type RegistryClient } from "./client.ts";
import type { RegistryHttp } from "./registry-http.ts";

const HEADERS = { accept: "text/plain", "cargo-protocol": "version=1" };
const NO_SUCH_CRATE = [404, 410, 451];

type Get = (url: string, options: RequestOptions) => Promise<HttpResponse>;

export async function connectSparseIndex(http: RegistryHttp, url: string): Promise<RegistryClient> {
  const configUrl = `${url}config.json`;
  const { response, isGuarded } = await http.open(configUrl, { headers: HEADERS, maxBytes: MAX_TEXT_BYTES });
  if (response.status !== 200) throw unexpectedStatus(configUrl, response.status);
  const config = parseIndexConfig(decodeText(response.body), displayUrl(configUrl));
  const get: Get = (address, options) => http.request(address, options, isGuarded || config.isAuthRequired);
  return {
    webApi: async () => config.api,
    entry: (name: string, known: Copy | undefined) => fetchEntry(get, url + entryPath(name), known),
    download: (crate: PinnedCrate) => http.download(config, crate),
  };
}

async function fetchEntry(get: Get, url: string, known: Copy | undefined): Promise<FetchedEntry> {
  const validator = known?.validator();
  const headers = { ...HEADERS, ...conditionFor(validator) };
  const response = await get(url, { headers, maxBytes: MAX_INDEX_ENTRY_BYTES });
  if (response.status === 304 && validator !== undefined) {
    const bytes = known?.read();
    return bytes && isEntry(bytes) ? { bytes, validator } : fetchEntry(get, url, undefined);
  }
  if (NO_SUCH_CRATE.includes(response.status)) return { bytes: Buffer.alloc(0), validator: undefined };
  if (response.status !== 200) throw unexpectedStatus(url, response.status);
  if (!isEntry(response.body)) throw notFromRegistry(displayUrl(url), response.body.toString("utf8", 0, 100));
  return { bytes: response.body, validator: validatorOf(response) };
}

function conditionFor(validator: string | undefined): Record<string, string> {
  const [, kind, value] = /^(etag|last-modified): (.+)$/.exec(validator ?? "") ?? [];
  return value === undefined ? {} : { [kind === "etag" ? "if-none-match" : "if-modified-since"]: value };
}

function validatorOf({ headers }: HttpResponse): string | undefined {
  const kind = ["etag", "last-modified"].find((name) => headers[name]);
  return kind && `${kind}: ${headers[kind]}`;
}
