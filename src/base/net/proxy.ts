import { BlockList, isIP } from "node:net";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { isWebAddress } from "./address.ts";

type Variables = Environment["variables"];

/** The proxy for `target`: the configured one, else the environment's, unless `NO_PROXY` exempts the host. */
export function proxyFor(target: URL, configured: string | undefined, variables: Variables): URL | undefined {
  const address = configured ?? proxyVariable(target, variables);
  if (!address || isExempt(target, variables.no_proxy || variables.NO_PROXY || "")) return undefined;
  const url = address.includes("://") ? address : `http://${address}`;
  if (!isWebAddress(url) || !URL.canParse(url)) {
    throw new Failure("the configured proxy is not an http:// or https:// address", {
      remedy: "correct Cargo's `http.proxy` or the HTTPS_PROXY variable; SOCKS proxies are not supported",
    });
  }
  const proxy = new URL(url);
  // Cargo hands the address to libcurl, whose default port for a plain proxy is 1080.
  if (proxy.protocol === "http:" && !/:\d+\/?$/.test(url)) proxy.port = "1080";
  return proxy;
}

/** As in libcurl, `HTTP_PROXY` in capitals is not read: a CGI request can set it. */
function proxyVariable(target: URL, variables: Variables): string | undefined {
  const own = target.protocol === "https:" ? variables.https_proxy || variables.HTTPS_PROXY : variables.http_proxy;
  return own || variables.all_proxy || variables.ALL_PROXY;
}

function isExempt(target: URL, exemptions: string): boolean {
  const host = bareHost(target.hostname);
  return exemptions.split(/[\s,]+/).some((entry) => {
    if (entry === "*") return true;
    if (isIP(host)) return isInNetwork(host, bareHost(entry));
    const domain = bareHost(entry).replace(/^\*?\./, "");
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
