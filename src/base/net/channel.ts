import type { IncomingHttpHeaders, RequestOptions } from "node:http";

export interface Outgoing {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | undefined;
  /** A repeat goes before the requests that wait, or a dead server would be given up only after all had tried. */
  readonly isRepeat: boolean;
}

export interface Incoming {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Throws if the answer breaks off. Leaving it early cancels the request. */
  readonly body: AsyncIterable<Buffer>;
}

/** The open connections to one origin. */
export interface Channel {
  /** False once it takes no more requests. */
  isOpen(): boolean;
  /** Always settles. */
  send(request: Outgoing): Promise<Incoming>;
  close(): void;
}

/** libcurl takes headers that Node by itself refuses: very long ones, and lines that end in a bare line feed. */
export const LENIENT_PARSING: RequestOptions = { insecureHTTPParser: true, maxHeaderSize: 300 * 1024 };

/** `ESTALE` says that a connection which had served others was closed before it took this request. */
type FaultCode = "ETIMEDOUT" | "ECONNRESET" | "EPROXY" | "EPROTO" | "ESTALE";

/** An error with a code like the system's, by which a retry describes it. */
export function networkError(code: FaultCode, message: string = code): Error {
  return Object.assign(new Error(message), { code });
}
