import { join } from "node:path";
import { nameFor } from "../../../base/cache/digest.ts";
import { Failure } from "../../../base/failure.ts";
import { decodeText } from "../../../base/files/decode.ts";
import { MAX_INDEX_ENTRY_BYTES, MAX_TEXT_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent, readTextFileIfPresent } from "../../../base/files/read.ts";
import { syncBranch } from "../../../base/git/branch-clone.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { type HttpResponse, type RequestOptions, unexpectedStatus } from "../../../base/net/network.ts";
import { indexUrlOf, type RegistrySource, registrySource } from "../../cargo/source.ts";
import type { StoreContext } from "../context.ts";
import { CargoClient } from "../credentials/cargo-client.ts";
import { InKeyStore, Login } from "../credentials/login.ts";
import { type IndexAddress, knownIndexAddress, rememberCratesIoIndex } from "../index/address.ts";
import { askCargoForIndex } from "../index/ask-cargo.ts";
import type { Copy } from "../index/copies.ts";
import { hasSameLines, isEntry } from "../index/entry.ts";
import { entryPath } from "../index/layout.ts";
import type { FetchedEntry } from "../index/own-copies.ts";
import { notFromRegistry, type PinnedCrate, parseIndexConfig, type RegistryClient } from "./client.ts";
import { RegistryHttp } from "./registry-http.ts";

const SLOW_WAY =
  "the index of crates.io is read file by file from its git host, which is slow and limits requests; " +
  "to avoid that, install Cargo or set DENY_CRATES_IO_INDEX to the address of the sparse index or a mirror";

/** A run may open several stores, and all share its start. */
const runsWarned = new WeakSet<Date>();

export async function connect(context: StoreContext, registry: RegistrySource): Promise<RegistryClient> {
  const address = knownIndexAddress(registry, context) ?? (await learnAddress(context));
  return address ? clientAt(context, address) : lastResort(context, registry);
}

async function learnAddress(context: StoreContext): Promise<IndexAddress | undefined> {
  const url = await askCargoForIndex(context);
  if (url === undefined) return undefined;
  context.environment.log("debug", `Cargo finds the index of crates.io at ${url}`);
  rememberCratesIoIndex(context.cache, url);
  return { url, isSparse: true };
}

/** The git index has the same layout as a sparse one, and its host serves the files one by one. */
async function lastResort(context: StoreContext, registry: RegistrySource): Promise<RegistryClient> {
  const { environment } = context;
  if (!runsWarned.has(environment.now)) environment.log("warn", SLOW_WAY);
  runsWarned.add(environment.now);
  const url = `https://raw.githubusercontent.com${new URL(registry.url).pathname}/HEAD/`;
  try {
    const login = new Login(context, registrySource(`sparse+${url}`));
    return await connectSparseIndex(new RegistryHttp(context.network, login), url);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new Failure(error.message, {
      notes: ["this is the index of crates.io that Cargo.lock names; no other address for it is set on this machine"],
      remedy: "check the connection, or set DENY_CRATES_IO_INDEX to the address of a sparse index or mirror",
      cause: error,
    });
  }
}

/** Asks the registry itself, unless its token turns out to lie in a key store. */
function clientAt(context: StoreContext, address: IndexAddress): RegistryClient {
  const registry = registrySource(indexUrlOf(address));
  const login = new Login(context, registry);
  const http = new RegistryHttp(context.network, login);
  const { url, isSparse } = address;
  let direct: Promise<RegistryClient> | undefined;
  let cargo: CargoClient | undefined;
  let hasCargoFailed = false;

  async function ask<T>(question: (client: RegistryClient) => Promise<T>): Promise<T> {
    direct ??= isSparse ? connectSparseIndex(http, url) : connectGitIndex(context, http, url);
    try {
      return await question(await direct);
    } catch (error) {
      if (!(error instanceof InKeyStore)) throw error;
      cargo ??= new CargoClient(context, registry, error.keyStore);
    }
    try {
      return await question(cargo);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (!hasCargoFailed) direct = undefined;
      hasCargoFailed = true;
      login.passOverKeyStore(error);
      return ask(question);
    }
  }

  return {
    webApi: () => ask((client) => client.webApi()),
    entry: (name: string, known: Copy | undefined) => ask((client) => client.entry(name, known)),
    download: (crate: PinnedCrate) => ask((client) => client.download(crate)),
  };
}

/** An index that is a git repository is cloned whole, since git has no way to ask for one file. */
async function connectGitIndex(context: StoreContext, http: RegistryHttp, url: string): Promise<RegistryClient> {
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
    download: (crate: PinnedCrate) => http.download(config, crate),
  };
}

const HEADERS = { accept: "text/plain", "cargo-protocol": "version=1" };
const NO_SUCH_CRATE = [404, 410, 451];

type Get = (url: string, options: RequestOptions) => Promise<HttpResponse>;

async function connectSparseIndex(http: RegistryHttp, url: string): Promise<RegistryClient> {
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

async function fetchEntry(get: Get, url: string, known: Copy | undefined): Promise<FetchedEntry | Copy> {
  const validator = known?.validator();
  const headers = { ...HEADERS, ...conditionFor(validator) };
  const response = await get(url, { headers, maxBytes: MAX_INDEX_ENTRY_BYTES });
  if (response.status === 304 && known && validator !== undefined) return known;
  if (NO_SUCH_CRATE.includes(response.status)) return { bytes: Buffer.alloc(0), validator: undefined };
  if (response.status !== 200) throw unexpectedStatus(url, response.status);
  if (!isEntry(response.body)) throw notFromRegistry(displayUrl(url), response.body.toString("utf8", 0, 100));
  const sentValidator = validatorOf(response);
  // Some mirrors give no validator and always send it all. Storing that again would void all that was drawn from it.
  const held = sentValidator === undefined ? known?.read() : undefined;
  return known && held && hasSameLines(held, response.body)
    ? known
    : { bytes: response.body, validator: sentValidator };
}

function conditionFor(validator: string | undefined): Record<string, string> {
  const [, kind, value] = /^(etag|last-modified): (.+)$/.exec(validator ?? "") ?? [];
  return value === undefined ? {} : { [kind === "etag" ? "if-none-match" : "if-modified-since"]: value };
}

function validatorOf({ headers }: HttpResponse): string | undefined {
  const kind = ["etag", "last-modified"].find((name) => headers[name]);
  return kind && `${kind}: ${headers[kind]}`;
}
