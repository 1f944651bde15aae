import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { request } from "node:http";
import { connect as connectTcp, isIP, type LookupFunction, type Socket } from "node:net";
import { connect as connectTls, type SecureContext } from "node:tls";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { basicAuthorization } from "./address.ts";
import { networkError } from "./channel.ts";
import type { NetworkSettings } from "./settings.ts";
import { type Peer, secureContextFor } from "./tls.ts";

/** Opens connections, directly or through a proxy's tunnel, and can drop them all at once. */
export class Connector {
  private readonly settings: NetworkSettings;
  private readonly environment: Environment;
  private readonly contexts: Partial<Record<Peer, SecureContext>> = {};
  private readonly sockets = new Set<Socket>();
  /** Resolvers drop queries that come in bursts, and each loss costs seconds. */
  private readonly addresses = new Map<string, Promise<LookupAddress[]>>();
  private isClosed = false;

  constructor(environment: Environment, settings: NetworkSettings) {
    this.environment = environment;
    this.settings = settings;
  }

  /** `protocols` are offered in the TLS handshake. */
  async open(url: URL, proxy: URL | undefined, protocols: readonly string[], peer: Peer = "server"): Promise<Socket> {
    if (this.isClosed) throw networkError("ECONNRESET");
    const host = url.hostname.replace(/^\[|\]$/g, "");
    const port = Number(url.port) || (url.protocol === "https:" ? 443 : 80);
    const socket = proxy
      ? await this.tunnel(proxy, `${url.hostname}:${port}`)
      : await this.ready(connectTcp({ host, port, lookup: this.lookUp, noDelay: true }), "connect");
    if (url.protocol !== "https:") return socket;
    this.contexts[peer] ??= secureContextFor(peer, this.environment, this.settings);
    const secureContext = this.contexts[peer];
    const servername = isIP(host) ? "" : host;
    return this.ready(
      connectTls({ socket, host, servername, secureContext, ALPNProtocols: [...protocols] }),
      "secureConnect",
    );
  }

  openProxy(proxy: URL): Promise<Socket> {
    return this.open(proxy, undefined, ["http/1.1"], "proxy");
  }

  close(): void {
    this.isClosed = true;
    for (const socket of this.sockets) socket.destroy(networkError("ECONNRESET"));
  }

  private async ready(socket: Socket, event: string): Promise<Socket> {
    this.sockets.add(socket);
    // Whoever uses the socket hears of its errors; one that nobody uses must not crash the run.
    socket.on("error", () => undefined).on("close", () => this.sockets.delete(socket));
    await this.inTime(socket, once(socket, event));
    return socket;
  }

  private async inTime<T>(socket: Socket, step: Promise<T>): Promise<T> {
    const timer = setTimeout(() => socket.destroy(networkError("ETIMEDOUT")), this.settings.timeout);
    try {
      return await step;
    } finally {
      clearTimeout(timer);
    }
  }

  private async tunnel(proxy: URL, authority: string): Promise<Socket> {
    const socket = await this.openProxy(proxy);
    const headers = { host: authority, ...proxyHeaders(proxy) };
    const asking = request({ method: "CONNECT", path: authority, headers, createConnection: () => socket }).end();
    const [{ statusCode }] = await this.inTime(socket, once(asking, "connect"));
    if (statusCode === 200) return socket;
    socket.destroy();
    const refusal = `the proxy ${proxy.origin} answered with status ${statusCode}`;
    if (statusCode >= 500) throw networkError("EPROXY", refusal);
    throw new Failure(`cannot reach ${authority}: ${refusal}`, {
      remedy: "check the proxy's address and login, or list the host in NO_PROXY",
    });
  }

  private readonly lookUp: LookupFunction = (host, options, done) => {
    const addresses = this.addresses.get(host) ?? lookup(host, { all: true });
    this.addresses.set(host, addresses);
    addresses.then(
      (all) => (options.all ? done(null, all) : done(null, all[0]?.address ?? "", all[0]?.family)),
      (error) => {
        this.addresses.delete(host);
        done(error, "");
      },
    );
  };
}

export function proxyHeaders(proxy: URL): Record<string, string> {
  const login = basicAuthorization(proxy);
  return login === undefined ? {} : { "proxy-authorization": login };
}
