import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { type AddressInfo, connect, createServer as createTcpServer, type Server, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** Listens on loopback until the test ends, and returns `HOST:PORT`. */
export async function listen(server: Server) {
  const sockets: Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** These proxies lead to loopback, whatever host they are asked for. */
function joinUp(client: Socket, port: number, greeting: string | Buffer) {
  const onward = connect(port, "127.0.0.1", () => client.write(greeting));
  for (const socket of [client, onward]) socket.on("error", () => {});
  client.pipe(onward).pipe(client);
}

/** Forwards plain requests and opens tunnels. `uses` counts those that it let through. */
export async function serveHttpProxy(login?: string, tls?: { key: string; cert: string }, status = 200) {
  let uses = 0;
  const admits = ({ headers }: IncomingMessage) =>
    (!login || headers["proxy-authorization"] === `Basic ${Buffer.from(login).toString("base64")}`) && ++uses > 0;
  const forward = (incoming: IncomingMessage, response: ServerResponse) => {
    if (!admits(incoming)) return response.writeHead(407, { "proxy-authenticate": "Basic" }).end();
    const { port, pathname, search } = new URL(`${incoming.url}`);
    const { method, headers } = incoming;
    const onward = request({ host: "127.0.0.1", port, path: pathname + search, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    incoming.pipe(onward.on("error", () => response.destroy()));
  };
  const server = tls ? createSecureServer(tls, forward) : createServer(forward);
  server.on("connect", (incoming: IncomingMessage, client: Socket) => {
    if (admits(incoming)) joinUp(client, Number(incoming.url?.split(":").at(-1)), `HTTP/1.1 ${status} OK\r\n\r\n`);
    else client.end("HTTP/1.1 407 Who\r\nProxy-Authenticate: Basic\r\nConnection: close\r\n\r\n");
  });
  const authority = await listen(server);
  return { authority, url: `${tls ? "https" : "http"}://${authority}`, uses: () => uses };
}

/** Speaks versions 4, 4a and 5. Version 4 has no password, so only the user is compared there. */
export async function serveSocksProxy(login?: string) {
  const hosts: string[] = [];
  const next = (client: Socket) => new Promise<Buffer>((resolve) => client.once("data", resolve));

  function version4(client: Socket, asked: Buffer) {
    const [user, name] = asked.subarray(8).toString().split("\0");
    if (login && user !== login.split(":")[0]) return client.end(Buffer.of(0, 0x5d, 0, 0, 0, 0, 0, 0));
    hosts.push(name || asked.subarray(4, 8).join("."));
    joinUp(client, asked.readUInt16BE(2), Buffer.of(0, 0x5a, 0, 0, 0, 0, 0, 0));
  }

  async function version5(client: Socket) {
    client.write(Buffer.of(5, login ? 2 : 0));
    if (login) {
      const given = await next(client);
      const isRight = `${given.subarray(2, 2 + given[1])}:${given.subarray(3 + given[1])}` === login;
      if (!isRight) return client.end(Buffer.of(1, 1));
      client.write(Buffer.of(1, 0));
    }
    const asked = await next(client);
    hosts.push(asked[3] === 3 ? `${asked.subarray(5, -2)}` : asked.subarray(4, -2).join("."));
    joinUp(client, asked.readUInt16BE(asked.length - 2), Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
  }

  const server = createTcpServer((client) =>
    next(client).then((first) => (first[0] === 4 ? version4(client, first) : version5(client))),
  );
  return { authority: await listen(server), hosts };
}
