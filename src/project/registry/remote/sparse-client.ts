import { decodeText } from "../../../base/files/decode.ts";
import { MAX_INDEX_ENTRY_BYTES, MAX_TEXT_BYTES } from "../../../base/files/limits.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { type HttpResponse, unexpectedStatus } from "../../../base/net/network.ts";
import type { StoreContext } from "../context.ts";
import { isEntry } from "../index/entry.ts";
import { entryPath } from "../index/layout.ts";
import type { FetchedEntry } from "../index/own-shelf.ts";
import type { Copy } from "../index/shelf.ts";
import { notFromRegistry, parseIndexConfig, type RegistryClient } from "./client.ts";
import { Session } from "./session.ts";

const HEADERS = { accept: "text/plain", "cargo-protocol": "version=1" };
const NO_SUCH_CRATE = [404, 410, 451];

export async function connectSparseIndex(context: StoreContext, url: string): Promise<RegistryClient> {
  const session = new Session(context, url);
  const configUrl = `${url}config.json`;
  const response = await session.request(configUrl, { headers: HEADERS, maxBytes: MAX_TEXT_BYTES });
  if (response.status !== 200) throw unexpectedStatus(configUrl, response.status);
  const config = parseIndexConfig(decodeText(response.body), displayUrl(configUrl));
  session.isAuthRequired ||= config.isAuthRequired;
  return {
    config,
    entry: (name: string, known: Copy | undefined) => fetchEntry(session, url + entryPath(name), known),
    download: (address: string) => session.download(address),
  };
}

async function fetchEntry(session: Session, url: string, known: Copy | undefined): Promise<FetchedEntry> {
  const validator = known?.validator();
  const headers = { ...HEADERS, ...conditionFor(validator) };
  const response = await session.request(url, { headers, maxBytes: MAX_INDEX_ENTRY_BYTES });
  if (response.status === 304 && validator !== undefined) {
    const bytes = known?.read();
    return bytes && isEntry(bytes) ? { bytes, validator } : fetchEntry(session, url, undefined);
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
