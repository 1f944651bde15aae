import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { connect as connectTcp, isIP, type LookupFunction, type Socket } from "node:net";
import { connect as connectTls, createSecureContext, type SecureContext } from "node:tls";
import type { Environment } from "../environment.ts";
import { getOrInsert } from "../memoize.ts";
import { trustedAuthorities } from "./authorities.ts";
import { networkError } from "./channel.ts";
import { isSocks, type ProxyServer } from "./proxy.ts";
import type { NetworkSettings } from "./settings.ts";
import { type Endpoint, httpTunnel, socksTunnel } from "./tunnel.ts";

type Peer = "server" | "proxy";

/** Opens connections, directly or through a proxy's tunnel, and can drop them all at once. */
export class Connector {
  private readonly environment: Environment;
  private readonly settings: NetworkSettings;
  /** The key is the path of the named bundle of authorities. */
  private readonly contexts = new Map<string | undefined, Promise<SecureContext>>();
  private readonly sockets = new Set<Socket>();
  /** Resolvers drop queries that come in bursts, and each loss costs seconds. */
  private readonly addresses = new Map<string, Promise<LookupAddress[]>>();
  private isClosed = false;

  constructor(environment: Environment, settings: NetworkSettings) {
    this.environment = environment;
    this.settings = settings;
  }

  /** `protocols` are offered in the TLS handshake. */
  async open(url: URL, proxy: ProxyServer | undefined, protocols: readonly string[]): Promise<Socket> {
    const isSecure = url.protocol === "https:";
    const target = { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port) || (isSecure ? 443 : 80) };
    const connect = (): Promise<Socket> => (proxy ? this.tunnel(proxy, target) : this.connect(target));
    return isSecure ? this.secure(connect, target.host, protocols, "server") : connect();
  }

  openProxy({ scheme, host, port, socketPath }: ProxyServer): Promise<Socket> {
    const connect = (): Promise<Socket> => this.connect(socketPath ? { path: socketPath } : { host, port });
    return scheme === "https" ? this.secure(connect, host, ["http/1.1"], "proxy") : connect();
  }

  /** The number changes whenever a connection is made or brings data. It is undefined while there is none. */
  progress(): number | undefined {
    if (this.sockets.size === 0) return undefined;
    return [...this.sockets].reduce((sum, { bytesRead, connecting }) => sum + bytesRead + (connecting ? 0 : 1), 0);
  }

  close(): void {
    this.isClosed = true;
    for (const socket of this.sockets) socket.destroy(networkError("ECONNRESET"));
  }

  private async connect(place: Endpoint | { readonly path: string }): Promise<Socket> {
    if (this.isClosed) throw networkError("ECONNRESET");
    return this.ready(connectTcp({ ...place, lookup: this.lookUp, noDelay: true }), "connect");
  }

  private async secure(
    connect: () => Promise<Socket>,
    host: string,
    protocols: readonly string[],
    peer: Peer,
  ): Promise<Socket> {
    const secureContext = await this.contextFor(peer);
    const options = { host, servername: isIP(host) ? "" : host, secureContext, ALPNProtocols: [...protocols] };
    return this.ready(connectTls({ ...options, socket: await connect() }), "secureConnect");
  }

  /** Decides whom a TLS handshake accepts. Each context is built once, when first needed, since that is slow. */
  private contextFor(peer: Peer): Promise<SecureContext> {
    const named = peer === "proxy" ? this.settings.proxyAuthorities : this.settings.serverAuthorities;
    // As in libcurl, an issuing authority that is trusted needs no root above it.
    const options = { ...this.settings.tlsVersions, allowPartialTrustChain: true };
    return getOrInsert(this.contexts, named?.path, () =>
      trustedAuthorities(this.environment, named).then((ca) => createSecureContext({ ...options, ca })),
    );
  }

  private async tunnel(proxy: ProxyServer, target: Endpoint): Promise<Socket> {
    const socket = await this.openProxy(proxy);
    const opening = isSocks(proxy)
      ? socksTunnel(socket, proxy, target, (host) => this.addressesOf(host), this.settings.timeout)
      : httpTunnel(socket, proxy, target);
    await this.inTime(socket, opening);
    return socket;
  }

  private async ready(socket: Socket, event: string): Promise<Socket> {
    this.sockets.add(socket);
    // Whoever uses the socket hears of its errors; one that nobody uses must not crash the run.
    socket.on("error", () => undefined).on("close", () => this.sockets.delete(socket));
    await this.inTime(socket, once(socket, event));
    return socket;
  }

  /** Settles even if the step never does, and drops the connection unless the step succeeds. */
  private async inTime(socket: Socket, step: Promise<unknown>): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const givenUp = new Promise((_, reject) => {
      timer = setTimeout(() => reject(networkError("ETIMEDOUT")), this.settings.timeout);
      // The step's own error tells more, so it gets the chance to come first.
      socket.once("close", () => setImmediate(() => reject(networkError("ECONNRESET"))));
    });
    try {
      await Promise.race([step, givenUp]);
    } catch (error) {
      socket.destroy();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private addressesOf(host: string): Promise<LookupAddress[]> {
    const addresses = this.addresses.get(host) ?? lookup(host, { all: true });
    this.addresses.set(host, addresses);
    addresses.catch(() => this.addresses.delete(host));
    return addresses;
  }

  private readonly lookUp: LookupFunction = (host, options, done) => {
    this.addressesOf(host).then(
      (all) => (options.all ? done(null, all) : done(null, all[0]?.address ?? "", all[0]?.family)),
      (error) => done(error, ""),
    );
  };
}
