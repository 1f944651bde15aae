import { join } from "node:path";
import { version } from "../../../package.json";
import type { Environment } from "../../base/environment.ts";
import { unlessThrown } from "../../base/failure.ts";
import { type Network, openNetwork } from "../../base/net/network.ts";
import type { AuthorityFile, NetworkSettings } from "../../base/net/settings.ts";
import type { CargoConfig } from "./config.ts";

const DEFAULT_TIMEOUT_SECONDS = 30;
const DEFAULT_LOW_SPEED_LIMIT = 10;
const DEFAULT_RETRIES = 3;

/** The network follows Cargo's configuration. It costs nothing until the first request. */
export function createNetwork(
  environment: Environment,
  config: CargoConfig,
  options: { readonly offline?: boolean | undefined },
): Network {
  // As in Cargo, a value that cannot be read stops only a run that needs the network.
  const offline = options.offline || unlessThrown(() => config.boolean(["net", "offline"]));
  return openNetwork(environment, offline === true, () => readSettings(environment, config));
}

function readSettings({ variables }: Environment, config: CargoConfig): NetworkSettings {
  // Whoever mistyped this value may have meant to forbid the network, so it is refused before any request.
  config.boolean(["net", "offline"]);
  const seconds = config.integer(["http", "timeout"]) ?? Number(variables.HTTP_TIMEOUT);
  const serverAuthorities = authorityFile(config, "cainfo");
  return {
    proxy: config.string(["http", "proxy"]),
    // A timer of Node's holds 24 days at most, and a longer one fires at once.
    timeout: Math.min(seconds > 0 ? seconds : DEFAULT_TIMEOUT_SECONDS, 2_000_000) * 1000,
    lowSpeedLimit: config.integer(["http", "low-speed-limit"]) ?? DEFAULT_LOW_SPEED_LIMIT,
    retries: config.integer(["net", "retry"]) ?? DEFAULT_RETRIES,
    userAgent: config.string(["http", "user-agent"]) ?? `deny/${version} (dependency linter)`,
    multiplexing: config.boolean(["http", "multiplexing"]) ?? true,
    serverAuthorities,
    proxyAuthorities: authorityFile(config, "proxy-cainfo") ?? serverAuthorities,
    tlsVersions: tlsVersions(config),
    fetchesWithGit: config.boolean(["net", "git-fetch-with-cli"]) ?? false,
    knownHosts: knownHosts(config),
    // Cargo fetches into a folder here, and not into the project.
    gitDirectory: join(config.home, "git", "db", "repository"),
  };
}

function authorityFile(config: CargoConfig, key: string): AuthorityFile | undefined {
  const path = config.path(["http", key]);
  return path === undefined ? undefined : { path, setting: `Cargo's \`http.${key}\`` };
}

/** Versions before 1.2 are never used, whatever the configuration allows. */
function tlsVersions(config: CargoConfig): NetworkSettings["tlsVersions"] {
  const key = ["http", "ssl-version"] as const;
  const written = config.tables(["http"]).map((table) => table.get("ssl-version"));
  const word = written.some((value) => typeof value === "object") ? undefined : config.string(key);
  const bound = (name: string): string | undefined => (word === undefined ? config.string([...key, name]) : undefined);
  return {
    ...((word ?? bound("min")) === "tlsv1.3" && { minVersion: "TLSv1.3" }),
    ...(bound("max") === "tlsv1.2" && { maxVersion: "TLSv1.2" }),
  };
}

/** Cargo reads known hosts only from its files, since it would split a variable at the blanks in a line. */
function knownHosts(config: CargoConfig): string[] {
  return config.tables(["net", "ssh"]).flatMap((table) => table.strings("known-hosts") ?? []);
}
