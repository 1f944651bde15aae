import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import { createSecureServer } from "node:http2";
import type { AddressInfo, Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Request {
  method: string;
  /** With the query. */
  path: string;
  version: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** An answer in place of the right one, or: drop the connection, never answer, send half the body and then close or stall. */
export type Fault = Answer | "reset" | "stall" | "cut" | "half";

export const LOGIN_PAGE: Answer = { headers: { "content-type": "text/html" }, body: "<!doctype html><p>Sign in</p>" };

/** A server on loopback that stops when the test ends; with `tls` it also speaks HTTP/2. No answer means 404. */
export async function serve(
  handler: (request: Request) => Answer | undefined | Promise<Answer | undefined>,
  tls?: { key: string; cert: string },
) {
  const requests: Request[] = [];
  const rules: { pattern: RegExp; fault: Fault; times: number; struck: () => void }[] = [];
  const sockets: Socket[] = [];

  async function listener(incoming: IncomingMessage, response: ServerResponse) {
    const { method = "GET", url: path = "/", headers } = incoming;
    const port = incoming.socket.remotePort;
    const request = {
      method,
      path,
      headers,
      version: incoming.httpVersion,
      body: await buffer(incoming).catch(() => Buffer.alloc(0)),
    };
    requests.push(request);
    const rule = rules.find(({ pattern, times }) => times > 0 && pattern.test(path));
    if (rule) rule.times--;
    const answer = typeof rule?.fault === "object" ? rule.fault : ((await handler(request)) ?? { status: 404 });
    const socket = sockets.find(({ remotePort }) => remotePort === port);
    respond(response, answer, rule?.fault, () =>
      rule?.fault === "reset" && !tls ? socket?.resetAndDestroy() : socket?.destroy(),
    );
    rule?.struck();
  }

  const server = tls ? createSecureServer({ ...tls, allowHTTP1: true }, listener as never) : createServer(listener);
  server.on("connection", (socket) => sockets.push(socket));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  onTestFinished(stop);
  return {
    /** Without a final slash. */
    url: `${tls ? "https" : "http"}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    requests,
    paths: () => requests.map(({ path }) => path),
    connections: () => sockets.length,
    /** Spoils the next `times` requests whose path matches; resolves at the first. */
    fail: (pattern: RegExp, fault: Fault, times = Number.POSITIVE_INFINITY) =>
      new Promise<void>((struck) => rules.push({ pattern, fault, times, struck })),
    heal: () => rules.splice(0),
    stop,
  };
}

function respond(
  response: ServerResponse,
  { status = 200, headers, body = "" }: Answer,
  fault: Fault | undefined,
  drop: () => void,
) {
  const bytes = Buffer.from(body);
  if (fault === "reset") drop();
  if (fault === "reset" || fault === "stall") return;
  response.writeHead(status, { ...headers, "content-length": bytes.length });
  if (fault !== "cut" && fault !== "half") response.end(bytes);
  else response.write(bytes.subarray(0, bytes.length >> 1), () => fault === "cut" && drop());
}
