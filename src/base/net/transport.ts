import type { Socket } from "node:net";
import { TLSSocket } from "node:tls";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { formatSize, MAX_DOWNLOAD_BYTES } from "../files/limits.ts";
import { displayUrl } from "./address.ts";
import type { Channel } from "./channel.ts";
import { Connector } from "./connector.ts";
import { http1Channel } from "./http1-channel.ts";
import { http2Channel } from "./http2-channel.ts";
import type { HttpResponse, RequestOptions } from "./network.ts";
import { proxyFor } from "./proxy.ts";
import { readBody } from "./read-body.ts";
import type { HttpSettings } from "./settings.ts";

/** Single HTTP exchanges over reused connections: HTTP/2 where the server offers it, as in Cargo. */
export class Transport {
  readonly #settings: HttpSettings;
  readonly #variables: Environment["variables"];
  readonly #connector: Connector;
  readonly #channels = new Map<string, Promise<Channel>>();

  constructor(settings: HttpSettings, variables: Environment["variables"]) {
    this.#settings = settings;
    this.#variables = variables;
    this.#connector = new Connector(settings);
  }

  async exchange(url: URL, options: RequestOptions): Promise<HttpResponse> {
    const channel = await this.#channelTo(url);
    const answer = await channel.send({
      url,
      headers: { "user-agent": this.#settings.userAgent, "accept-encoding": "gzip", ...options.headers },
      body: options.body,
    });
    const limit = options.maxBytes ?? MAX_DOWNLOAD_BYTES;
    const body = await readBody(answer, limit, this.#settings);
    if (!body) {
      throw new Failure(`cannot fetch ${displayUrl(url.href)}: it is larger than the limit of ${formatSize(limit)}`, {
        remedy: "check that the address is the right one",
      });
    }
    const headers = Object.fromEntries(Object.entries(answer.headers).map(([name, value]) => [name, `${value}`]));
    return { url: url.href, status: answer.status, headers, body };
  }

  /** The proxy in use for an address, for messages. */
  proxyOf(url: URL): URL | undefined {
    return proxyFor(url, this.#settings.proxy, this.#variables);
  }

  async close(): Promise<void> {
    this.#connector.close();
    for (const opening of this.#channels.values()) (await opening.catch(() => undefined))?.close();
  }

  async #channelTo(url: URL): Promise<Channel> {
    const known = this.#channels.get(url.origin);
    const channel = await known;
    if (channel?.isOpen()) return channel;
    if (this.#channels.get(url.origin) !== known) return this.#channelTo(url);
    const opening = this.#open(url);
    this.#channels.set(url.origin, opening);
    opening.catch(() => this.#channels.delete(url.origin));
    return opening;
  }

  async #open(url: URL): Promise<Channel> {
    const { timeout, multiplexing } = this.#settings;
    const proxy = this.proxyOf(url);
    const forwarder = url.protocol === "http:" ? proxy : undefined;
    const connect = (protocols: readonly string[]): Promise<Socket> =>
      forwarder ? this.#connector.openProxy(forwarder) : this.#connector.open(url, proxy, protocols);
    const first = await connect(multiplexing ? ["h2", "http/1.1"] : ["http/1.1"]);
    if (first instanceof TLSSocket && first.alpnProtocol === "h2") return http2Channel(url.origin, first, timeout);
    const unused = [first];
    return http1Channel(async () => unused.pop() ?? connect(["http/1.1"]), timeout, forwarder);
  }
}
