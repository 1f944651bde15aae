import type { SecureContext } from "node:tls";
import type { CargoConfig } from "../../project/cargo/config.ts";
import type { Environment } from "../environment.ts";
import { userGitSettings } from "./git-config.ts";
import { type Peer, secureContextFor } from "./tls.ts";

export interface HttpSettings {
  /** Empty if the configuration switches the environment's proxy off. */
  readonly proxy: string | undefined;
  /** Milliseconds without progress after which a request is given up. */
  readonly timeout: number;
  /** Bytes a second below which an answer counts as making no progress. */
  readonly lowSpeedLimit: number;
  readonly retries: number;
  readonly userAgent: string;
  readonly multiplexing: boolean;
  /** Built once, when first needed, since that is slow. */
  secureContext(peer: Peer): SecureContext;
}

const DEFAULT_TIMEOUT_SECONDS = 30;
const DEFAULT_LOW_SPEED_LIMIT = 10;
const DEFAULT_RETRIES = 3;

export function readHttpSettings(environment: Environment, config: CargoConfig): HttpSettings {
  const seconds = config.integer(["http", "timeout"]) ?? Number(environment.variables.HTTP_TIMEOUT);
  const contexts: Partial<Record<Peer, SecureContext>> = {};
  return {
    proxy:
      config.string(["http", "proxy"]) ??
      userGitSettings(environment).findLast(({ key }) => key === "http.proxy")?.value,
    timeout: (seconds > 0 ? seconds : DEFAULT_TIMEOUT_SECONDS) * 1000,
    lowSpeedLimit: config.integer(["http", "low-speed-limit"]) ?? DEFAULT_LOW_SPEED_LIMIT,
    retries: config.integer(["net", "retry"]) ?? DEFAULT_RETRIES,
    userAgent: config.string(["http", "user-agent"]) ?? "deny (dependency linter)",
    multiplexing: config.boolean(["http", "multiplexing"]) ?? true,
    secureContext: (peer: Peer) => (contexts[peer] ??= secureContextFor(peer, environment, config)),
  };
}
