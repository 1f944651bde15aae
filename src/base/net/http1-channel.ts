import { Agent, request } from "node:http";
import type { Socket } from "node:net";
import { systemCodeOf } from "../failure.ts";
import { type Channel, type HttpResponse, LENIENT_PARSING, networkError, type Outgoing } from "./channel.ts";
import { type ProxyServer, proxyHeaders } from "./proxy.ts";

const MAX_CONNECTIONS = 16;

/** Keeps connections alive that carry one request at a time. `forwarder` is a proxy that they lead to. */
export function http1Channel(connect: () => Promise<Socket>, timeout: number, forwarder?: ProxyServer): Channel {
  const agent = Object.assign(new Agent({ keepAlive: true }), {
    createConnection(_: unknown, done: (error: unknown, socket?: Socket) => void): void {
      connect().then((socket) => done(null, socket), done);
    },
  });
  const turns = new Turns(MAX_CONNECTIONS);
  let isClosed = false;

  function send({ url, headers, body, receive }: Outgoing): Promise<HttpResponse> {
    let isSent = false;
    const answering = new Promise<HttpResponse>((resolve, reject) => {
      const sending = request({
        ...LENIENT_PARSING,
        agent,
        method: body ? "POST" : "GET",
        path: `${forwarder ? url.origin : ""}${url.pathname}${url.search}`,
        headers: { host: url.host, ...headers, ...(forwarder && proxyHeaders(forwarder)) },
      });
      isSent = true;
      // The limit is on the whole wait, since a server can send interim answers, or a header's bytes, for ever.
      let deadline: NodeJS.Timeout | undefined;
      sending.on("socket", () => {
        deadline = setTimeout(() => sending.destroy(networkError("ETIMEDOUT")), timeout);
      });
      sending.on("error", (error) => {
        const wasDropped = ["ECONNRESET", "EPIPE"].includes(systemCodeOf(error) ?? "");
        reject(sending.reusedSocket && wasDropped ? networkError("ESTALE") : error);
      });
      sending.on("upgrade", (_, socket) => {
        socket.destroy();
        reject(networkError("EPROTO", "the server answered with status 101, a switch to another protocol"));
      });
      sending.on("close", () => {
        clearTimeout(deadline);
        turns.leave();
        reject(networkError("ECONNRESET"));
      });
      sending.on("response", (answer) => {
        clearTimeout(deadline);
        sending.setTimeout(timeout, () => answer.destroy(networkError("ETIMEDOUT")));
        // An answer without a length ends with its connection, even if that is reset or we close it ourselves.
        sending.on("error", (error) => answer.complete || answer.destroy(error));
        const isWhole = (): boolean => answer.complete && !isClosed;
        resolve(receive({ status: answer.statusCode ?? 0, headers: answer.headers, body: answer, isWhole }));
      });
      sending.end(body);
    });
    // Node refuses a header that it cannot send before there is a request to close.
    if (!isSent) turns.leave();
    return answering;
  }

  return {
    isOpen: () => true,
    send: (outgoing: Outgoing) => turns.enter(outgoing.isRepeat).then(() => send(outgoing)),
    close(): void {
      isClosed = true;
      agent.destroy();
    },
  };
}

/** Node's own limit on sockets does not count those that are still connecting. */
class Turns {
  private readonly waiting: (() => void)[] = [];
  private free: number;

  constructor(count: number) {
    this.free = count;
  }

  async enter(isUrgent: boolean): Promise<void> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => (isUrgent ? this.waiting.unshift(resolve) : this.waiting.push(resolve)));
  }

  leave(): void {
    const next = this.waiting.shift();
    if (next) next();
    else this.free++;
  }
}
