import { gunzipSync } from "node:zlib";
import { Agent, type Dispatcher, ProxyAgent } from "undici";
import type { Environment } from "../environment.ts";
import { Failure, systemCodeOf } from "../failure.ts";
import { formatSize, MAX_DOWNLOAD_BYTES } from "../files/limits.ts";
import { basicAuthorization, displayUrl } from "./address.ts";
import type { HttpResponse, RequestOptions } from "./network.ts";
import { proxyFor } from "./proxy.ts";
import type { HttpSettings } from "./settings.ts";

/** Single HTTP exchanges over kept-alive connections, directly or through a proxy. */
export class Transport {
  readonly #settings: HttpSettings;
  readonly #variables: Environment["variables"];
  /** By the proxy that they tunnel through; the empty key is for none. */
  readonly #agents = new Map<string, Dispatcher>();

  constructor(settings: HttpSettings, variables: Environment["variables"]) {
    this.#settings = settings;
    this.#variables = variables;
  }

  async exchange(url: URL, options: RequestOptions): Promise<HttpResponse> {
    const proxy = proxyFor(url, this.#settings.proxy, this.#variables);
    const forwarder = url.protocol === "http:" ? proxy : undefined;
    const proxyLogin = forwarder && basicAuthorization(forwarder);
    const response = await this.#agent(forwarder ? undefined : proxy).request({
      origin: (forwarder ?? url).origin,
      path: `${forwarder ? url.origin : ""}${url.pathname}${url.search}`,
      method: options.body ? "POST" : "GET",
      body: options.body ?? null,
      headers: {
        "user-agent": this.#settings.userAgent,
        "accept-encoding": "gzip",
        ...options.headers,
        ...(forwarder && { host: url.host }),
        ...(proxyLogin && { "proxy-authorization": proxyLogin }),
      },
    });
    const headers = Object.fromEntries(Object.entries(response.headers).map(([name, value]) => [name, `${value}`]));
    const limit = options.maxBytes ?? MAX_DOWNLOAD_BYTES;
    const body = await readBody(response.body, headers, limit);
    if (!body) {
      throw new Failure(`cannot fetch ${displayUrl(url.href)}: it is larger than the limit of ${formatSize(limit)}`, {
        remedy: "check that the address is the right one",
      });
    }
    return { url: url.href, status: response.statusCode, headers, body };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#agents.values()].map((agent) => agent.destroy()));
  }

  #agent(proxy: URL | undefined): Dispatcher {
    const key = proxy?.href ?? "";
    const agent = this.#agents.get(key) ?? createAgent(this.#settings, proxy);
    this.#agents.set(key, agent);
    return agent;
  }
}

function createAgent({ timeout, secureContext }: HttpSettings, proxy: URL | undefined): Dispatcher {
  const tls = { timeout, secureContext };
  const timeouts = { headersTimeout: timeout, bodyTimeout: timeout };
  if (!proxy) return new Agent({ ...timeouts, connect: tls });
  const token = basicAuthorization(proxy);
  return new ProxyAgent({ ...timeouts, uri: proxy.origin, requestTls: tls, proxyTls: tls, ...(token && { token }) });
}

/** Undefined once the body, or what it unpacks to, passes the limit. */
async function readBody(
  stream: AsyncIterable<Buffer>,
  headers: HttpResponse["headers"],
  limit: number,
): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limit || Number(headers["content-length"]) > limit) return undefined;
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks, size);
  if (headers["content-encoding"] !== "gzip" || size === 0) return body;
  try {
    return gunzipSync(body, { maxOutputLength: limit });
  } catch (error) {
    if (systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw error;
  }
}
