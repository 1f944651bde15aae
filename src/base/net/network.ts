import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { lazy } from "../lazy.ts";
import { displayUrl } from "./address.ts";
import type { HttpResponse, RequestOptions } from "./channel.ts";
import type { HttpClient } from "./http-client.ts";
import type { NetworkSettings } from "./settings.ts";

export type { HttpResponse, RequestOptions };

/** Speaks HTTP with the user's proxy, certificates, timeout and retries. */
export interface Network {
  readonly offline: boolean;
  /** They are read when first needed, so that a run without requests does not depend on them. */
  settings(): NetworkSettings;
  /**
   * Follows redirects and retries what may pass (resets, stalls, cut bodies, 429, 5xx); what does not pass is a
   * `Failure`. Any other status, such as 304, 401 or 404, is the caller's to judge.
   */
  request(url: string, options?: RequestOptions): Promise<HttpResponse>;
  /** Returns the body of a 200 answer; anything else is a `Failure`. */
  get(url: string, options?: RequestOptions): Promise<Buffer>;
  /**
   * Gives a network for a refresh that the run can do without. It repeats a request once at most, and gives up all of
   * them after a second of silence. It is closed with this one.
   */
  hurried(): Network;
  /** Drops all connections, and with them the requests still under way. */
  close(): Promise<void>;
}

const PATIENCE_MS = 1_000;

/** The network costs nothing until the first request. */
export function openNetwork(environment: Environment, offline: boolean, readSettings: () => NetworkSettings): Network {
  let known: NetworkSettings | undefined;
  const settings = (): NetworkSettings => (known ??= readSettings());
  let client: Promise<HttpClient> | undefined;
  const hurriedOnes: Network[] = [];

  async function request(url: string, requestOptions: RequestOptions = {}): Promise<HttpResponse> {
    if (offline) {
      throw new Failure(`cannot fetch ${displayUrl(url)} while offline`, {
        remedy: "run once with network access, without --offline or --frozen",
      });
    }
    client ??= lazy.httpClient().then(({ HttpClient }) => new HttpClient(environment, settings()));
    return (await client).request(url, requestOptions);
  }

  return {
    offline,
    settings,
    request,
    async get(url: string, requestOptions?: RequestOptions): Promise<Buffer> {
      const response = await request(url, requestOptions);
      if (response.status !== 200) throw unexpectedStatus(url, response.status);
      return response.body;
    },
    hurried(): Network {
      const hurried = openNetwork(environment, offline, () => {
        return { ...settings(), retries: Math.min(settings().retries, 1), patience: PATIENCE_MS };
      });
      hurriedOnes.push(hurried);
      return hurried;
    },
    async close(): Promise<void> {
      for (const hurried of hurriedOnes.splice(0)) await hurried.close();
      const closing = client;
      client = undefined;
      // The caller may still be running inside the read of a last answer. Node.js 20 can crash if it loses the
      // connection there and the run goes on.
      if (closing) await new Promise((resolve) => setImmediate(resolve));
      await (await closing?.catch(() => undefined))?.close();
    },
  };
}

export function unexpectedStatus(url: string, status: number): Failure {
  return new Failure(`cannot fetch ${displayUrl(url)}: the server answered with status ${status}`, {
    remedy: "check the address, and that you may read it",
  });
}
