import type { IncomingHttpHeaders } from "node:http";

export interface Outgoing {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | undefined;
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
  send(request: Outgoing): Promise<Incoming>;
  close(): void;
}

/** An error with a code like the system's, by which a retry describes it. */
export function networkError(code: "ETIMEDOUT" | "ECONNRESET" | "EPROXY", message: string = code): Error {
  return Object.assign(new Error(message), { code });
}
