import type { Socket } from "node:net";
import { TLSSocket } from "node:tls";
import type { Environment } from "../environment.ts";
import { Failure, systemCodeOf } from "../failure.ts";
import { formatSize, MAX_DOWNLOAD_BYTES } from "../files/limits.ts";
import { displayUrl } from "./address.ts";
import { readBody } from "./body.ts";
import type { Channel, HttpResponse, Incoming, Outgoing, RequestOptions } from "./channel.ts";
import { Connector } from "./connector.ts";
import { gitSettings, lastValue } from "./git-config.ts";
import type { GitSetting } from "./git-config-syntax.ts";
import { http1Channel } from "./http1-channel.ts";
import { http2Channel } from "./http2-channel.ts";
import { isSocks, type ProxyServer, proxyFor } from "./proxy.ts";
import type { NetworkSettings } from "./settings.ts";
import { proxyRefusal } from "./tunnel.ts";

/** Makes single HTTP exchanges over reused connections: HTTP/2 where the server offers it, as in Cargo. */
export class Transport {
  private readonly settings: NetworkSettings;
  private readonly environment: Environment;
  private readonly connector: Connector;
  private readonly channels = new Map<string, Promise<Channel>>();

  constructor(environment: Environment, settings: NetworkSettings) {
    this.settings = settings;
    this.environment = environment;
    this.connector = new Connector(environment, settings);
  }

  exchange(url: URL, options: RequestOptions, isRepeat: boolean): Promise<HttpResponse> {
    return this.send({
      url,
      headers: { "user-agent": this.settings.userAgent, "accept-encoding": "gzip", ...options.headers },
      body: options.body,
      isRepeat,
      receive: (answer) => this.receive(url, answer, options.maxBytes ?? MAX_DOWNLOAD_BYTES),
    });
  }

  /** Finds the proxy in use for an address. Messages name it. */
  proxyOf(url: URL): ProxyServer | undefined {
    const { proxy, gitDirectory } = this.settings;
    // Cargo asks git for its proxy outside any repository.
    const ofGit = (): GitSetting[] =>
      gitSettings(this.environment, gitDirectory).filter(({ dependsOnPlace }) => !dependsOnPlace);
    return proxyFor(url, proxy ?? lastValue(ofGit(), "http.proxy"), this.environment.variables);
  }

  progress(): number | undefined {
    return this.connector.progress();
  }

  async close(): Promise<void> {
    this.connector.close();
    for (const opening of this.channels.values()) (await opening.catch(() => undefined))?.close();
  }

  /** Servers close connections that are idle or have served their share. That is no fault, and costs no retry. */
  private async send(outgoing: Outgoing): Promise<HttpResponse> {
    for (;;) {
      try {
        return await (await this.channelTo(outgoing.url)).send(outgoing);
      } catch (error) {
        if (systemCodeOf(error) !== "ESTALE") throw error;
      }
    }
  }

  private async receive(url: URL, answer: Incoming, limit: number): Promise<HttpResponse> {
    const body = await readBody(answer, limit, this.settings);
    if (!body) {
      throw new Failure(`cannot fetch ${displayUrl(url.href)}: it is larger than the limit of ${formatSize(limit)}`, {
        remedy: "check that the address is the right one",
      });
    }
    const proxy = answer.status === 407 && this.proxyOf(url);
    if (proxy) throw proxyRefusal(url.host, `the proxy ${proxy.label} answered with status 407`);
    const headers = Object.fromEntries(Object.entries(answer.headers).map(([name, value]) => [name, `${value}`]));
    return { url: url.href, status: answer.status, headers, body };
  }

  private async channelTo(url: URL): Promise<Channel> {
    const known = this.channels.get(url.origin);
    const channel = await known;
    if (channel?.isOpen()) return channel;
    if (this.channels.get(url.origin) !== known) return this.channelTo(url);
    const opening = this.open(url);
    this.channels.set(url.origin, opening);
    opening.catch(() => this.channels.delete(url.origin));
    return opening;
  }

  private async open(url: URL): Promise<Channel> {
    const { timeout, multiplexing } = this.settings;
    const proxy = this.proxyOf(url);
    const forwarder = url.protocol === "http:" && proxy && !isSocks(proxy) ? proxy : undefined;
    const connect = (protocols: readonly string[]): Promise<Socket> =>
      forwarder ? this.connector.openProxy(forwarder) : this.connector.open(url, proxy, protocols);
    const first = await connect(multiplexing ? ["h2", "http/1.1"] : ["http/1.1"]);
    if (first instanceof TLSSocket && first.alpnProtocol === "h2") return http2Channel(url.origin, first, timeout);
    const unused = [first];
    return http1Channel(
      async () => unused.splice(0).find(({ writable }) => writable) ?? connect(["http/1.1"]),
      timeout,
      forwarder,
    );
  }
}
