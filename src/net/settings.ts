import { createSecureContext, type SecureContext } from "node:tls";
import type { CargoConfig } from "../cargo/config.ts";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";
import { userGitSettings } from "./git-config.ts";

export interface HttpSettings {
  /** Empty if the configuration switches the environment's proxy off. */
  readonly proxy: string | undefined;
  /** Milliseconds without progress after which a request is given up. */
  readonly timeout: number;
  readonly retries: number;
  readonly userAgent: string;
  readonly multiplexing: boolean;
  /** Built once, when first needed, since that is slow. */
  secureContext(): SecureContext;
}

const DEFAULT_TIMEOUT_SECONDS = 30;
const DEFAULT_RETRIES = 3;

export function readHttpSettings(environment: Environment, config: CargoConfig): HttpSettings {
  const seconds = config.integer(["http", "timeout"]) ?? Number(environment.variables.HTTP_TIMEOUT);
  let secureContext: SecureContext | undefined;
  return {
    proxy:
      config.string(["http", "proxy"]) ??
      userGitSettings(environment).findLast(({ key }) => key === "http.proxy")?.value,
    timeout: (seconds > 0 ? seconds : DEFAULT_TIMEOUT_SECONDS) * 1000,
    retries: config.integer(["net", "retry"]) ?? DEFAULT_RETRIES,
    userAgent: config.string(["http", "user-agent"]) ?? "deny (dependency linter)",
    multiplexing: config.boolean(["http", "multiplexing"]) ?? true,
    secureContext: () => (secureContext ??= createSecureContext({ ca: authorities(environment, config) })),
  };
}

/** Undefined leaves the choice to Node. */
function authorities({ variables }: Environment, config: CargoConfig): string | undefined {
  const path = config.path(["http", "cainfo"]);
  if (path === undefined) {
    const fallback = variables.NODE_EXTRA_CA_CERTS ? undefined : variables.SSL_CERT_FILE;
    return fallback ? readTextFileIfPresent(fallback)?.text : undefined;
  }
  const text = readTextFileIfPresent(path)?.text;
  if (text?.includes("CERTIFICATE-----")) return text;
  const problem = text === undefined ? "does not exist" : "holds no PEM certificate";
  throw new Failure(`Cargo's \`http.cainfo\` names ${path}, which ${problem}`, {
    remedy: "point it at a bundle of certificates, or remove it",
  });
}
