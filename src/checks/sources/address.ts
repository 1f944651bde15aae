/** An address is the part of a URL that tells sources apart. User, query and fragment play no part. */
export interface Address {
  readonly scheme: string;
  readonly host: string;
  /** It is empty for the scheme's usual port. */
  readonly port: string;
  /** The path has no final slashes. */
  readonly path: string;
}

/** `URL` knows the usual ports of the web's schemes only. */
const USUAL_PORTS: Readonly<Record<string, string>> = { ssh: "22", git: "9418" };

/** Returns undefined for a URL without a host, such as a `file:` one, which matches nothing. */
export function addressOf(url: string, kind: "git" | "registry"): Address | undefined {
  const bare = url.replace(/^[a-z]+\+(?=[a-z]+:\/\/)/i, "");
  if (!URL.canParse(bare)) return undefined;
  const { protocol, hostname, port, pathname } = new URL(bare);
  if (hostname === "") return undefined;
  const scheme = protocol.slice(0, -1);
  return {
    scheme,
    host: hostname.toLowerCase(),
    port: port === USUAL_PORTS[scheme] ? "" : port,
    path: (kind === "git" ? pathname.replace(/\.git$/, "") : pathname).replace(/\/+$/, ""),
  };
}

export function isSameAddress(a: Address, b: Address): boolean {
  return isSameServer(a, b) && a.path === b.path;
}

/** Compares whole path segments: `/acme` holds `/acme/tools` but not `/acme-other`. */
export function liesBelow(address: Address, prefix: Address): boolean {
  return isSameServer(address, prefix) && `${address.path}/`.startsWith(`${prefix.path}/`);
}

function isSameServer(a: Address, b: Address): boolean {
  return a.scheme === b.scheme && a.host === b.host && a.port === b.port;
}
