import { existsSync } from "node:fs";
import { createSecureContext, type SecureContext, type SecureVersion } from "node:tls";
import type { CargoConfig } from "../../project/cargo/config.ts";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";

/** Where Linux distributions keep the authorities that the system trusts. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
];

export type Peer = "server" | "proxy";

export function secureContextFor(peer: Peer, environment: Environment, config: CargoConfig): SecureContext {
  const ca =
    (peer === "proxy" ? configuredAuthorities(config, "proxy-cainfo") : undefined) ??
    configuredAuthorities(config, "cainfo") ??
    systemAuthorities(environment);
  return createSecureContext({ ca, ...versionRange(config) });
}

function configuredAuthorities(config: CargoConfig, key: string): string | undefined {
  const path = config.path(["http", key]);
  if (path === undefined) return undefined;
  const text = readTextFileIfPresent(path)?.text;
  if (text?.includes("CERTIFICATE-----")) return text;
  const problem = text === undefined ? "does not exist" : "holds no PEM certificate";
  throw new Failure(`Cargo's \`http.${key}\` names ${path}, which ${problem}`, {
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

/** Versions before 1.2 are never used, whatever the configuration allows. */
function versionRange(config: CargoConfig): { minVersion?: SecureVersion; maxVersion?: SecureVersion } {
  const key = ["http", "ssl-version"] as const;
  const isWord = config.tables(["http"]).every((table) => typeof table.get("ssl-version") !== "object");
  const lowest = isWord ? config.string(key) : config.string([...key, "min"]);
  const highest = isWord ? undefined : config.string([...key, "max"]);
  return {
    ...(lowest === "tlsv1.3" && { minVersion: "TLSv1.3" }),
    ...(highest === "tlsv1.2" && { maxVersion: "TLSv1.2" }),
  };
}
