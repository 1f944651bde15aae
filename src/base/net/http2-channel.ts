import { type ClientHttp2Stream, connect } from "node:http2";
import type { Socket } from "node:net";
import { type Channel, type Incoming, networkError, type Outgoing } from "./channel.ts";

/** The protocol's default of 64 KiB would make large downloads wait for round trips. */
const STREAM_WINDOW_BYTES = 4 << 20;
const SESSION_WINDOW_BYTES = 32 << 20;
const SESSION_MEMORY_MEGABYTES = 256;

/** All requests to an origin side by side over one connection. */
export function http2Channel(origin: string, socket: Socket, timeout: number): Channel {
  const session = connect(origin, {
    createConnection: () => socket,
    settings: { initialWindowSize: STREAM_WINDOW_BYTES, enablePush: false },
    maxSessionMemory: SESSION_MEMORY_MEGABYTES,
  });
  // Each stream reports the session's error as its own.
  session.on("error", () => undefined).on("connect", () => session.setLocalWindowSize(SESSION_WINDOW_BYTES));
  let active = 0;

  function send({ url, headers, body }: Outgoing): Promise<Incoming> {
    return new Promise((resolve, reject) => {
      const stream = session.request({
        ":method": body ? "POST" : "GET",
        ":path": url.pathname + url.search,
        ...headers,
      });
      if (active++ === 0) session.ref();
      stream.setTimeout(timeout, () => {
        stream.destroy(networkError("ETIMEDOUT"));
        // The connection may be dead, so the retry gets a new one.
        session.close();
      });
      stream.on("error", reject).on("close", () => {
        if (--active === 0 && !session.destroyed) session.unref();
        reject(networkError("ECONNRESET"));
      });
      stream.on("response", (answer) =>
        resolve({ status: answer[":status"] ?? 0, headers: answer, body: whole(stream) }),
      );
      if (body) stream.end(body);
    });
  }

  return { isOpen: () => !session.closed && !session.destroyed, send, close: () => session.destroy() };
}

/** A stream that is cancelled, or whose connection is lost, ends as if it were complete. */
async function* whole(stream: ClientHttp2Stream): AsyncIterable<Buffer> {
  yield* stream.iterator({ destroyOnReturn: true });
  if (stream.rstCode) throw networkError("ECONNRESET");
}
