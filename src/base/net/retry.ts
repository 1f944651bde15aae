import { messageOf, systemCodeOf } from "../failure.ts";
import { withoutCredentials } from "./address.ts";
import type { HttpResponse } from "./channel.ts";

/** Tells why one attempt at a request failed. */
export interface Fault {
  readonly reason: string;
  readonly mayPass: boolean;
  /** The server asked us to wait this many milliseconds. */
  readonly retryAfter?: number;
  readonly remedy?: string;
}

const MAX_RETRY_AFTER_MS = 60_000;
const MAX_BACKOFF_MS = 10_000;

const REASONS: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection broke off",
  EPIPE: "the connection broke off",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up",
  ENETUNREACH: "the network is unreachable",
  EHOSTUNREACH: "the host is unreachable",
  ERR_STREAM_PREMATURE_CLOSE: "the connection broke off",
  Z_BUF_ERROR: "the compressed answer was cut short",
};

export function faultOfStatus({ status, headers }: HttpResponse): Fault | undefined {
  if (status < 500 && status !== 429 && status !== 408) return undefined;
  const reason = `the server answered with status ${status}`;
  const remedy = "run again later, or pass --offline to use what is already downloaded";
  const retryAfter = parseRetryAfter(headers["retry-after"]);
  if (retryAfter === undefined) return { reason, mayPass: true, remedy };
  // Cargo never waits longer than its longest pause, and servers that ask for an hour often answer after that.
  return { reason, mayPass: true, retryAfter: retryAfter <= MAX_RETRY_AFTER_MS ? retryAfter : MAX_BACKOFF_MS, remedy };
}

function parseRetryAfter(header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const delay = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(delay) ? undefined : Math.max(delay, 0);
}

export function describeFault(error: unknown, timeout: number): Fault {
  const code = systemCodeOf(error) ?? "";
  if (code === "ETIMEDOUT") {
    return {
      reason: `timed out after ${timeout / 1000} s without an answer`,
      mayPass: true,
      remedy: "check the connection, raise Cargo's `http.timeout`, or pass --offline to use what is already downloaded",
    };
  }
  const message = withoutCredentials(messageOf(error)).trim();
  if (/CERT|UNABLE_TO_VERIFY|INVALID_CA|INVALID_PURPOSE/.test(code)) {
    return {
      reason: `its certificate is not trusted (${message})`,
      mayPass: false,
      remedy: "if a private authority signed it, name that authority's certificate in Cargo's `http.cainfo`",
    };
  }
  return { reason: REASONS[code] ?? (message || code), mayPass: true };
}

/**
 * Returns the milliseconds before the next attempt, spread so that parallel requests do not all return at once. The
 * first comes sooner than in Cargo, and three together last about as long.
 */
export function backoff(attempt: number): number {
  return Math.min(250 * 6 ** (attempt - 1), MAX_BACKOFF_MS) * (0.75 + Math.random() / 2);
}
