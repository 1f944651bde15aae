import { existsSync } from "node:fs";
import { createSecureContext, type SecureContext } from "node:tls";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";
import type { AuthorityFile, NetworkSettings } from "./settings.ts";

/** Where Linux distributions keep the authorities that the system trusts. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
];

export type Peer = "server" | "proxy";

export function secureContextFor(peer: Peer, environment: Environment, settings: NetworkSettings): SecureContext {
  const named = peer === "proxy" ? settings.proxyAuthorities : settings.serverAuthorities;
  const ca = named ? configuredAuthorities(named) : systemAuthorities(environment);
  return createSecureContext({ ca, ...settings.tlsVersions });
}

function configuredAuthorities({ path, setting }: AuthorityFile): string {
  const text = readTextFileIfPresent(path)?.text;
  if (text?.includes("CERTIFICATE-----")) return text;
  const problem = text === undefined ? "does not exist" : "holds no PEM certificate";
  throw new Failure(`${setting} names ${path}, which ${problem}`, {
    remedy: "point it at a bundle of certificates, or remove it",
  });
}

/** Cargo trusts what the system trusts, and Node only a list of its own. Undefined leaves the choice to Node. */
function systemAuthorities({ variables }: Environment): string[] | undefined {
  const system = [variables.SSL_CERT_FILE, ...SYSTEM_BUNDLES].find((path) => path && existsSync(path));
  const extra = variables.NODE_EXTRA_CA_CERTS;
  if (!system || system === extra) return undefined;
  return [system, extra].flatMap((path) => (path && readTextFileIfPresent(path)?.text) || []);
}
