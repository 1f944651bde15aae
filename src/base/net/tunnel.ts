import type { LookupAddress } from "node:dns";
import { once } from "node:events";
import { request } from "node:http";
import { isIPv6, type Socket } from "node:net";
import { Failure, messageOf } from "../failure.ts";
import { libraries } from "../lazy.ts";
import { LENIENT_PARSING, networkError } from "./channel.ts";
import { type ProxyServer, proxyHeaders } from "./proxy.ts";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

/** Makes a connection to an HTTP proxy lead on to `target`. */
export async function httpTunnel(socket: Socket, proxy: ProxyServer, target: Endpoint): Promise<void> {
  const path = authorityOf(target);
  const headers = { host: path, ...proxyHeaders(proxy) };
  const asking = request({ ...LENIENT_PARSING, method: "CONNECT", path, headers, createConnection: () => socket });
  const [answer] = await once(asking.on("error", () => undefined).end(), "connect");
  const status: number = answer.statusCode;
  if (status >= 200 && status < 300) return;
  const reason = `the proxy ${proxy.label} answered with status ${status}`;
  throw status >= 500 ? networkError("EPROXY", reason) : proxyRefusal(path, reason);
}

/** Makes a connection to a SOCKS proxy lead on to `target`. */
export async function socksTunnel(
  socket: Socket,
  proxy: ProxyServer,
  target: Endpoint,
  addressesOf: (host: string) => Promise<LookupAddress[]>,
  timeout: number,
): Promise<void> {
  const { SocksClient } = await libraries.socks();
  const { scheme, host, port, login } = proxy;
  const type = scheme.startsWith("socks4") ? 4 : 5;
  const resolvesNames = scheme === "socks4a" || scheme === "socks5h";
  const addresses = resolvesNames ? [] : await addressesOf(target.host);
  const address = (addresses.find(({ family }) => family === 4) ?? addresses[0])?.address ?? target.host;
  try {
    await SocksClient.createConnection({
      command: "connect",
      existing_socket: socket,
      proxy: { type, host, port, ...(login && { userId: `${login.user}`, password: `${login.password}` }) },
      destination: { host: address, port: target.port },
      timeout,
    });
  } catch (error) {
    // The error holds the login, so only its words are kept.
    const reason = `the proxy ${proxy.label} did not connect (${messageOf(error)})`;
    const isLasting = /authentication|NotAllowed|Ident/i.test(messageOf(error));
    throw isLasting ? proxyRefusal(authorityOf(target), reason) : networkError("EPROXY", reason);
  }
}

export function proxyRefusal(authority: string, reason: string): Failure {
  return new Failure(`cannot reach ${authority}: ${reason}`, {
    remedy: "check the proxy's address and login, or list the host in NO_PROXY",
  });
}

function authorityOf({ host, port }: Endpoint): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
