import { connect, constants } from "node:http2";
import type { Socket } from "node:net";
import { type Channel, type HttpResponse, networkError, type Outgoing } from "./channel.ts";

/** The protocol's default of 64 KiB would make large downloads wait for round trips. */
const STREAM_WINDOW_BYTES = 4 << 20;
const SESSION_WINDOW_BYTES = 32 << 20;
const SESSION_MEMORY_MEGABYTES = 256;

/** Sends all requests to an origin side by side over one connection. */
export function http2Channel(origin: string, socket: Socket, timeout: number): Channel {
  const session = connect(origin, {
    createConnection: () => socket,
    settings: { initialWindowSize: STREAM_WINDOW_BYTES, enablePush: false },
    maxSessionMemory: SESSION_MEMORY_MEGABYTES,
  });
  // Each stream reports the session's error as its own.
  session.on("error", () => undefined).on("connect", () => session.setLocalWindowSize(SESSION_WINDOW_BYTES));
  let active = 0;
  let progressedAt = 0;
  /** This is set once the server has said that it takes no later stream. */
  let lastTaken = 0;
  session.on("goaway", (_, lastStream: number) => {
    lastTaken = lastStream;
  });
  /** Until the server has said how many streams it takes at once, it may refuse some. */
  let knowsLimits = false;
  session.on("remoteSettings", () => {
    knowsLimits = true;
  });
  const noteProgress = (): void => {
    progressedAt = performance.now();
  };

  function send({ url, headers, body, receive }: Outgoing): Promise<HttpResponse> {
    return new Promise((resolve, reject) => {
      const stream = session.request({
        ":method": body ? "POST" : "GET",
        ":path": url.pathname + url.search,
        ...headers,
      });
      const isEarly = !knowsLimits;
      let isAnswered = false;
      if (active++ === 0) session.ref();
      const giveUp = (): void => {
        stream.destroy(networkError("ETIMEDOUT"));
        // The connection may be dead, so the retry gets a new one.
        session.close();
      };
      // A stream may wait behind others for as long as those make progress.
      let deadline = setTimeout(function expire(): void {
        const left = progressedAt + timeout - performance.now();
        if (left > 0) deadline = setTimeout(expire, left);
        else giveUp();
      }, timeout);
      const fail = (error: Error): void => {
        const wasPassedOver = lastTaken > 0 && (stream.id ?? 0) > lastTaken;
        const wasTooEager =
          isEarly && knowsLimits && stream.id !== 1 && stream.rstCode === constants.NGHTTP2_REFUSED_STREAM;
        reject(wasPassedOver || wasTooEager ? networkError("ESTALE") : error);
      };
      stream.on("error", fail).on("close", () => {
        clearTimeout(deadline);
        if (--active === 0 && !session.destroyed) session.unref();
        // An error takes time to make, and most streams end well.
        if (!isAnswered) fail(networkError("ECONNRESET"));
      });
      stream.on("response", (answer) => {
        isAnswered = true;
        clearTimeout(deadline);
        noteProgress();
        stream.on("data", noteProgress).setTimeout(timeout, giveUp);
        // A stream that is cancelled, or whose connection is lost, ends as if it were complete.
        const isWhole = (): boolean => !stream.rstCode && !stream.destroyed;
        resolve(receive({ status: answer[":status"] ?? 0, headers: answer, body: stream, isWhole }));
      });
      if (body) stream.end(body);
    });
  }

  return { isOpen: () => !session.closed && !session.destroyed, send, close: () => session.destroy() };
}
