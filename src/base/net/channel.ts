import type { IncomingHttpHeaders, RequestOptions as NodeRequestOptions } from "node:http";
import type { Readable } from "node:stream";

export interface RequestOptions {
  /** Names are in lower case. After a redirect, `authorization` goes only to the origin that was asked first. */
  readonly headers?: Readonly<Record<string, string>>;
  /** A body makes the request a POST, which must be safe to repeat. */
  readonly body?: Uint8Array;
  /** A larger answer is refused. */
  readonly maxBytes?: number;
  /** The server has work to do before it can answer, so a network in a hurry waits longer. */
  readonly isLaborious?: boolean;
}

export interface HttpResponse {
  /** This address answered, after redirects. */
  readonly url: string;
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: Buffer;
}

export interface Outgoing {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | undefined;
  /** A repeat goes before the requests that wait, or a dead server would be given up only after all had tried. */
  readonly isRepeat: boolean;
  /** It is called as soon as the answer begins, so that no event of its body is missed. */
  receive(answer: Incoming): Promise<HttpResponse>;
}

export interface Incoming {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Destroying it cancels the request. */
  readonly body: Readable;
  /** Tells, at the end of the body, that the answer did not break off. */
  isWhole(): boolean;
}

/** A channel holds the open connections to one origin. */
export interface Channel {
  /** Returns false once it takes no more requests. */
  isOpen(): boolean;
  /** The promise always settles. */
  send(request: Outgoing): Promise<HttpResponse>;
  close(): void;
}

/** libcurl takes headers that Node by itself refuses: very long ones, and lines that end in a bare line feed. */
export const LENIENT_PARSING: NodeRequestOptions = { insecureHTTPParser: true, maxHeaderSize: 300 * 1024 };

/** `ESTALE` says that a connection which had served others was closed before it took this request. */
type FaultCode = "ETIMEDOUT" | "ECONNRESET" | "EPROXY" | "EPROTO" | "ESTALE";

/** Makes an error with a code like the system's, by which a retry describes it. */
export function networkError(code: FaultCode, message: string = code): Error {
  return Object.assign(new Error(message), { code });
}
