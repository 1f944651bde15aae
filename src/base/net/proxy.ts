import { BlockList, isIP } from "node:net";
import type { Variables } from "../environment.ts";
import { Failure } from "../failure.ts";
import { basicHeader, unescapeBytes } from "./address.ts";

const SCHEMES = ["http", "https", "socks4", "socks4a", "socks5", "socks5h"] as const;

export interface ProxyServer {
  readonly scheme: (typeof SCHEMES)[number];
  /** An IPv6 address has no brackets. */
  readonly host: string;
  readonly port: number;
  /** Only a SOCKS proxy on a Unix socket has this. */
  readonly socketPath: string | undefined;
  readonly login: { readonly user: Buffer; readonly password: Buffer } | undefined;
  /** Messages show this address, which lacks the login. */
  readonly label: string;
}

/** Chooses the proxy for `target`: the configured one, else the environment's, unless `NO_PROXY` exempts the host. */
export function proxyFor(target: URL, configured: string | undefined, variables: Variables): ProxyServer | undefined {
  const address = configured ?? proxyVariable(target, variables);
  if (!address || isExempt(target, variables.no_proxy || variables.NO_PROXY || "")) return undefined;
  return parseProxy(address.trim());
}

export function isSocks({ scheme }: ProxyServer): boolean {
  return scheme.startsWith("socks");
}

export function proxyHeaders({ login }: ProxyServer): Record<string, string> {
  return login ? { "proxy-authorization": basicHeader(login.user, login.password) } : {};
}

/** Reads the address as libcurl does. `URL` would end the host at the backslash of a login like `DOMAIN\user`. */
function parseProxy(address: string): ProxyServer {
  const [, written = "http", login, place = ""] = /^(?:([a-z0-9]+):\/\/)?(?:(.*)@)?(.*)$/is.exec(address) ?? [];
  const scheme = SCHEMES.find((known) => known === written.toLowerCase().replace(/^socks$/, "socks4"));
  const [, name, digits, path] = /^(\[[0-9a-f:.]+\]|[^\s/\\:?#[\]]+)(?::(\d*))?(\/.*)?$/i.exec(place) ?? [];
  const port = digits ? Number(digits) : scheme === "https" ? 443 : 1080;
  if (!scheme || !name || port < 1 || port > 0xffff) {
    // The address is not shown: what cannot be parsed cannot be cleared of its password.
    throw new Failure("the configured proxy is not of the form [SCHEME://][USER:PASSWORD@]HOST[:PORT]", {
      notes: [`the schemes are ${SCHEMES.join(", ")}`],
      remedy: "correct Cargo's or git's `http.proxy`, or the variable HTTPS_PROXY, http_proxy or ALL_PROXY",
    });
  }
  const [, user, password = ""] = (login && /^([^:]*)(?::(.*))?$/s.exec(login)) || [];
  const socketPath = scheme.startsWith("socks") && name === "localhost" && path !== "/" ? path : undefined;
  return {
    scheme,
    host: bareHost(name),
    port,
    socketPath,
    login: user === undefined ? undefined : { user: unescapeBytes(user), password: unescapeBytes(password) },
    label: `${scheme}://${name}${socketPath ?? `:${port}`}`,
  };
}

/** As in libcurl, `HTTP_PROXY` in capitals is not read: a CGI request can set it. */
function proxyVariable(target: URL, variables: Variables): string | undefined {
  const own = target.protocol === "https:" ? variables.https_proxy || variables.HTTPS_PROXY : variables.http_proxy;
  return own || variables.all_proxy || variables.ALL_PROXY;
}

/** libcurl knows `*` only as the whole list, so Cargo reaches `a.b` through the proxy in spite of `*.b`. */
function isExempt(target: URL, exemptions: string): boolean {
  if (exemptions === "*") return true;
  const host = bareHost(target.hostname);
  // libcurl stops reading where blanks alone part two entries.
  const [list = ""] = exemptions.split(/(?<=[^\s,])\s+(?=[^\s,])/, 1);
  return list.split(/[\s,]+/).some((entry) => {
    if (isIP(host)) return isInNetwork(host, bareHost(entry));
    const domain = bareHost(entry).replace(/^\./, "");
    return domain !== "" && (host === domain || host.endsWith(`.${domain}`));
  });
}

function bareHost(host: string): string {
  return host.toLowerCase().replace(/[[\]]|\.$/g, "");
}

function isInNetwork(host: string, entry: string): boolean {
  const [base = "", bits] = entry.split("/");
  if (isIP(base) !== isIP(host)) return false;
  const [family, width] = isIP(host) === 6 ? (["ipv6", 128] as const) : (["ipv4", 32] as const);
  const prefix = Number(bits ?? width);
  if (!Number.isInteger(prefix) || prefix < 0 || prefix > width) return false;
  const network = new BlockList();
  network.addSubnet(base, prefix, family);
  return network.check(host, family);
}
