import { fileURLToPath } from "node:url";
import { Failure } from "../../../base/failure.ts";
import { MAX_DOWNLOAD_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent } from "../../../base/files/read.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { type HttpResponse, type Network, type RequestOptions, unexpectedStatus } from "../../../base/net/network.ts";
import type { Login } from "../credentials/login.ts";
import { downloadUrl } from "../index/layout.ts";
import type { Download, IndexConfig, PinnedCrate } from "./client.ts";

/** Sends requests to one registry, with its token where Cargo would send it. */
export class RegistryHttp {
  private readonly network: Network;
  private readonly login: Login;

  constructor(network: Network, login: Login) {
    this.network = network;
    this.login = login;
  }

  /** Sends the first request to a sparse index, which alone is repeated with the token if it is turned away. */
  async open(url: string, options: RequestOptions): Promise<{ response: HttpResponse; isGuarded: boolean }> {
    const response = await this.request(url, options, false);
    if (response.status !== 401) return { response, isGuarded: false };
    this.login.noteChallenge(response.headers);
    return { response: await this.request(url, options, true), isGuarded: true };
  }

  async request(url: string, options: RequestOptions, sendsToken: boolean): Promise<HttpResponse> {
    if (!sendsToken) return this.network.request(url, options);
    const headers = { ...options.headers, authorization: await this.login.token() };
    const response = await this.network.request(url, { ...options, headers });
    if (response.status !== 401 && response.status !== 403) return response;
    throw this.login.refusal(`refused the token (status ${response.status})`);
  }

  /** `auth-required` alone decides whether the token goes along, whichever host `dl` names. */
  async download({ dl, isAuthRequired }: IndexConfig, { name, version, checksum }: PinnedCrate): Promise<Download> {
    const url = downloadUrl(dl, name, version, checksum);
    const from = displayUrl(url);
    if (url.startsWith("file://")) return { bytes: readLocal(url), from };
    const response = await this.request(url, {}, isAuthRequired);
    if (response.status !== 200) throw unexpectedStatus(url, response.status);
    return { bytes: response.body, from };
  }
}

function readLocal(url: string): Buffer {
  const isLocal = URL.canParse(url) && new URL(url).host === "";
  const bytes = isLocal ? readBytesIfPresent(fileURLToPath(url), MAX_DOWNLOAD_BYTES) : undefined;
  if (bytes) return bytes;
  throw new Failure(`${url} does not exist`, { remedy: "check `dl` in the config.json of the registry's index" });
}
