import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Environment } from "../environment.ts";
import { Failure, unlessThrown } from "../failure.ts";
import { basicAuthorization, displayUrl, isWebAddress } from "./address.ts";
import type { HttpResponse, RequestOptions } from "./channel.ts";
import type { ProxyServer } from "./proxy.ts";
import { backoff, describeFault, type Fault, faultOfStatus } from "./retry.ts";
import type { NetworkSettings } from "./settings.ts";
import { Transport } from "./transport.ts";
import { Watchdog } from "./watchdog.ts";

const MAX_REDIRECTS = 30;
const REDIRECTS = [301, 302, 303, 307, 308];

/** Adds retries and redirects, on top of single exchanges. */
export class HttpClient {
  private readonly environment: Environment;
  private readonly settings: NetworkSettings;
  private readonly transport: Transport;
  private readonly closing = new AbortController();
  /** The times are by origin, since a server that asks one request to wait means all of them. */
  private readonly quietUntil = new Map<string, number>();
  private readonly watchdog: Watchdog | undefined;
  /** Once the watchdog has given up, every request fails with this. */
  private silence: Fault | undefined;

  constructor(environment: Environment, settings: NetworkSettings) {
    this.environment = environment;
    this.settings = settings;
    this.transport = new Transport(environment, settings);
    // Every request that waits for its retry listens.
    setMaxListeners(0, this.closing.signal);
    const giveUp = (waited: number): void => {
      this.silence = { reason: `no answer within ${waited / 1000} s`, mayPass: false };
      void this.close();
    };
    const { patience } = settings;
    this.watchdog =
      patience === undefined ? undefined : new Watchdog(patience, () => this.transport.progress(), giveUp);
  }

  async request(address: string, options: RequestOptions): Promise<HttpResponse> {
    const following = this.follow(address, options);
    try {
      return await (this.watchdog?.watch(following, options.isLaborious) ?? following);
    } catch (error) {
      if (!this.silence || error instanceof Failure) throw error;
      const url = parseAddress(address);
      throw failureOf(url, this.transport.proxyOf(url), this.silence, 1);
    }
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.transport.close();
  }

  private async follow(address: string, options: RequestOptions): Promise<HttpResponse> {
    let url = parseAddress(address);
    const { origin } = url;
    const { authorization: first = basicAuthorization(url), ...headers } = options.headers ?? {};
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const authorization = url.origin === origin ? first : basicAuthorization(url);
      const response = await this.persist(url, {
        ...options,
        headers: authorization === undefined ? headers : { ...headers, authorization },
      });
      const { location } = response.headers;
      if (!REDIRECTS.includes(response.status) || location === undefined) return response;
      url = parseAddress(location, url);
    }
    throw new Failure(`cannot fetch ${displayUrl(address)}: it redirects more than ${MAX_REDIRECTS} times`, {
      remedy: "check the address",
    });
  }

  private async persist(url: URL, options: RequestOptions): Promise<HttpResponse> {
    for (let attempt = 1; ; attempt++) {
      await this.pause((this.quietUntil.get(url.origin) ?? 0) - Date.now());
      const outcome = await this.attempt(url, options, attempt > 1);
      if ("status" in outcome) return outcome;
      this.environment.log("debug", `${displayUrl(url.href)}: ${outcome.reason}`);
      const takesTooLong = (outcome.retryAfter ?? 0) > (this.settings.patience ?? Number.POSITIVE_INFINITY);
      if (!outcome.mayPass || takesTooLong || attempt > this.settings.retries) {
        throw failureOf(url, this.transport.proxyOf(url), outcome, attempt);
      }
      if (outcome.retryAfter === undefined) await this.pause(backoff(attempt));
      else this.quietUntil.set(url.origin, Date.now() + outcome.retryAfter);
    }
  }

  private async attempt(url: URL, options: RequestOptions, isRepeat: boolean): Promise<HttpResponse | Fault> {
    this.closing.signal.throwIfAborted();
    try {
      const response = await this.transport.exchange(url, options, isRepeat);
      this.environment.log("trace", `${displayUrl(url.href)}: status ${response.status}`);
      return faultOfStatus(response) ?? response;
    } catch (error) {
      if (error instanceof Failure || this.closing.signal.aborted) throw error;
      return describeFault(error, this.settings.timeout);
    }
  }

  private async pause(milliseconds: number): Promise<void> {
    if (milliseconds > 0) await sleep(milliseconds, undefined, { signal: this.closing.signal });
  }
}

function parseAddress(address: string, from?: URL): URL {
  const url = unlessThrown(() => new URL(address, from));
  if (!url || !isWebAddress(url.href)) {
    throw new Failure(`cannot fetch ${displayUrl(address)}: it is not an http:// or https:// address`, {
      remedy: "check the address",
    });
  }
  if (from?.protocol === "https:" && url.protocol === "http:") {
    throw new Failure(`cannot fetch ${displayUrl(from.href)}: it redirects to an address without encryption`, {
      remedy: "ask the server's operator to redirect to an https:// address",
    });
  }
  return url;
}

function failureOf(url: URL, proxy: ProxyServer | undefined, fault: Fault, attempts: number): Failure {
  const tries = attempts > 1 ? ` (tried ${attempts} times)` : "";
  return new Failure(`cannot fetch ${displayUrl(url.href)}: ${fault.reason}${tries}`, {
    notes: proxy ? [`the request went through the proxy ${proxy.label}`] : [],
    remedy: fault.remedy ?? "check the connection and run again, or pass --offline to use what is already downloaded",
  });
}
