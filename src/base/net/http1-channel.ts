import { Agent, request } from "node:http";
import type { Socket } from "node:net";
import { type Channel, type Incoming, networkError, type Outgoing } from "./channel.ts";
import { proxyHeaders } from "./connector.ts";

const MAX_CONNECTIONS = 16;

/** Kept-alive connections that carry one request at a time. `forwarder` is a proxy that they lead to. */
export function http1Channel(connect: () => Promise<Socket>, timeout: number, forwarder?: URL): Channel {
  const agent = Object.assign(new Agent({ keepAlive: true }), {
    createConnection(_: unknown, done: (error: unknown, socket?: Socket) => void): void {
      connect().then((socket) => done(null, socket), done);
    },
  });
  const turns = new Turns(MAX_CONNECTIONS);

  function send({ url, headers, body }: Outgoing): Promise<Incoming> {
    return new Promise((resolve, reject) => {
      const sending = request({
        agent,
        method: body ? "POST" : "GET",
        path: `${forwarder ? url.origin : ""}${url.pathname}${url.search}`,
        headers: { host: url.host, ...headers, ...(forwarder && proxyHeaders(forwarder)) },
      });
      let current: { destroy(error: Error): unknown } = sending;
      sending.setTimeout(timeout, () => current.destroy(networkError("ETIMEDOUT")));
      sending.on("error", reject).on("close", () => turns.leave());
      sending.on("response", (answer) => {
        current = answer;
        resolve({ status: answer.statusCode ?? 0, headers: answer.headers, body: answer });
      });
      sending.end(body);
    });
  }

  return {
    isOpen: () => true,
    send: (outgoing: Outgoing) => turns.enter().then(() => send(outgoing)),
    close: () => agent.destroy(),
  };
}

/** Node's own limit on sockets does not count those that are still connecting. */
class Turns {
  private readonly waiting: (() => void)[] = [];
  private free: number;

  constructor(count: number) {
    this.free = count;
  }

  async enter(): Promise<void> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  leave(): void {
    const next = this.waiting.shift();
    if (next) next();
    else this.free++;
  }
}
