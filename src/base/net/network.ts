import type { CargoConfig } from "../../project/cargo/config.ts";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { displayUrl } from "./address.ts";
import type { HttpClient } from "./http-client.ts";

export interface RequestOptions {
  /** With lower-case names. `authorization` is sent with the first request only, never after a redirect. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Makes the request a POST, which must be safe to repeat. */
  readonly body?: Uint8Array;
  /** The largest answer that is accepted. */
  readonly maxBytes?: number;
}

export interface HttpResponse {
  /** The address that answered, after redirects. */
  readonly url: string;
  readonly status: number;
  /** With lower-case names. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: Buffer;
}

/** HTTP as Cargo's configuration wants it: proxy, certificates, timeout and retries. */
export interface Network {
  /** By a flag or by Cargo's `net.offline`. */
  readonly offline: boolean;
  readonly cargoConfig: CargoConfig;
  /**
   * Follows redirects and retries what may pass (resets, stalls, cut bodies, 429, 5xx); what does not pass is a
   * `Failure`. Any other status, such as 304, 401 or 404, is the caller's to judge.
   */
  request(url: string, options?: RequestOptions): Promise<HttpResponse>;
  /** The body of a 200 answer; anything else is a `Failure`. */
  get(url: string, options?: RequestOptions): Promise<Buffer>;
  /** Drops all connections, and with them the requests still under way. */
  close(): Promise<void>;
}

/** Costs nothing until the first request. */
export function createNetwork(
  environment: Environment,
  cargoConfig: CargoConfig,
  options: { readonly offline?: boolean | undefined },
): Network {
  const offline = options.offline === true || cargoConfig.boolean(["net", "offline"]) === true;
  let client: Promise<HttpClient> | undefined;

  async function request(url: string, requestOptions: RequestOptions = {}): Promise<HttpResponse> {
    if (offline) {
      throw new Failure(`cannot fetch ${displayUrl(url)} while offline`, {
        remedy: "run once with network access, without --offline or --frozen",
      });
    }
    client ??= import("./http-client.ts").then(({ HttpClient }) => new HttpClient(environment, cargoConfig));
    return (await client).request(url, requestOptions);
  }

  return {
    offline,
    cargoConfig,
    request,
    async get(url: string, requestOptions?: RequestOptions): Promise<Buffer> {
      const response = await request(url, requestOptions);
      if (response.status !== 200) throw unexpectedStatus(url, response.status);
      return response.body;
    },
    async close(): Promise<void> {
      const closing = client;
      client = undefined;
      await (await closing?.catch(() => undefined))?.close();
    },
  };
}

export function unexpectedStatus(url: string, status: number): Failure {
  return new Failure(`cannot fetch ${displayUrl(url)}: the server answered with status ${status}`, {
    remedy: "check the address, and that you may read it",
  });
}
