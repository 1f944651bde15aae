import { createSecureServer } from "node:http2";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { makeCertificate } from "../../support/certificate.ts";
import { serve } from "../../support/http-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { listen } from "../../support/proxies.ts";
import { scratch } from "../../support/scratch.ts";

const OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
const networkWith = (variables = {}) => makeMachine().start({ CARGO_HTTP_TIMEOUT: "1", ...variables }).network;
const serveRaw = (answer: (socket: Socket) => unknown) =>
  listen(createServer((socket) => socket.once("data", () => answer(socket))));

function repeating(first: string, again: string) {
  return (socket: Socket) => {
    socket.write(first);
    const timer = setInterval(() => socket.write(again), 100);
    socket.on("close", () => clearInterval(timer));
  };
}

test("a request fails, whatever a server or a proxy does in place of answering", async () => {
  const behaviours = [
    (socket: Socket) => socket.write("HTTP/1.1 101 Switching\r\nConnection: Upgrade\r\nUpgrade: h2c\r\n\r\n"),
    (socket: Socket) => socket.write("HTTP/1.1 101 Switching\r\n\r\n"),
    (socket: Socket) => socket.end("HTTP/1.1 100 Continue\r\n\r\n"),
    (socket: Socket) => socket.end(),
    () => {},
    repeating("", "HTTP/1.1 102 Processing\r\n\r\n"),
    repeating("HTTP/1.1 200 OK\r\nX: ", "x"),
  ];
  const outcomes = behaviours.map(async (behaviour) => {
    const authority = await serveRaw(behaviour);
    const asks = [
      networkWith().get(`http://${authority}`),
      networkWith().get(`https://${authority}`),
      ...["http", "socks4", "socks5"].map((scheme) =>
        networkWith({ ALL_PROXY: `${scheme}://${authority}` }).get(`https://${authority}`),
      ),
    ];
    return Promise.all(asks.map((asking) => asking.catch((error) => error.name)));
  });
  expect(new Set((await Promise.all(outcomes)).flat())).toEqual(new Set(["Failure"]));
});

test("any bytes give an answer or a failure", async () => {
  const pieces = ["HTTP/1.1 ", "101 ", "200 ", "304 ", "\r\n", "\n", "Upgrade: x", "Connection: upgrade", "5", "0"];
  const unit = fc.constantFrom(...pieces, "Content-Length: ", "Transfer-Encoding: chunked", "Content-Encoding: gzip");
  const network = networkWith();
  for (const rest of fc.sample(fc.string({ unit, maxLength: 14, size: "max" }), { seed: 1, numRuns: 100 })) {
    const authority = await serveRaw((socket) => socket.end(`HTTP/1.1 200 OK\r\n${rest}\r\n\r\n${rest}`));
    const outcome = await network.request(`http://${authority}`).catch((error) => error);
    expect(outcome.status ?? outcome.name).toBeOneOf([200, "Failure"]);
  }
});

test("headers that cannot be sent do not use up the connections", async () => {
  const server = await serve(() => ({ body: "ok" }));
  const network = networkWith();
  await Promise.allSettled(Array.from({ length: 20 }, () => network.get(server.url, { headers: { x: "\n" } })));
  expect(`${await network.get(server.url)}`).toBe("ok");
});

test.each([
  ["bare line feeds", OK.replaceAll("\r", "")],
  ["a long header", OK.replace("\r\n", `\r\nSet-Cookie: ${"x".repeat(50_000)}\r\n`)],
  ["interim answers", `HTTP/1.1 103 Early Hints\r\n\r\n${OK}`],
])("an answer with %s is read", async (_, answer) => {
  expect(`${await networkWith().get(`http://${await serveRaw((socket) => socket.end(answer))}`)}`).toBe("ok");
});

const WITHOUT_LENGTH = "HTTP/1.1 200 OK\r\n\r\nhalf";

test("an answer without a length is whole only if the server ends the connection", async () => {
  const ending = await serveRaw((socket) => socket.end(WITHOUT_LENGTH));
  expect(`${await networkWith().get(`http://${ending}`)}`).toBe("half");
  const resetting = await serveRaw((socket) =>
    socket.write(WITHOUT_LENGTH, () => setTimeout(() => socket.resetAndDestroy(), 200)),
  );
  const stalling = await serveRaw((socket) => socket.write(WITHOUT_LENGTH));
  await Promise.all([
    expect(networkWith().get(`http://${resetting}`)).rejects.toThrow("broke off"),
    expect(networkWith({ CARGO_HTTP_TIMEOUT: "30" }).hurried().get(`http://${stalling}`)).rejects.toThrow("no answer"),
  ]);
});

test("an HTTP/2 answer without a length is not whole if the server says goodbye and then drops it", async () => {
  const { server, getMany } = await serveHttp2(1);
  const sockets: Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket));
  server.on("stream", (stream) => {
    stream.on("error", () => {}).write("half", () => stream.session.goaway(0, stream.id));
    setTimeout(() => sockets.at(-1).resetAndDestroy(), 200);
  });
  await expect(getMany(1)).rejects.toThrow(/broke off/);
});

test("an announced length gets room only as the answer arrives, and a lack of memory is a failure", async () => {
  const body = Buffer.alloc(20 << 20, "0123456");
  const announcing = (length: number) =>
    serveRaw((socket) => socket.write(`HTTP/1.1 200 OK\r\nContent-Length: ${length}\r\n\r\n`, () => socket.end(body)));
  expect((await networkWith().get(`http://${await announcing(body.length)}`)).equals(body)).toBe(true);
  const { allocUnsafe } = Buffer;
  let most = 100 << 20;
  const scarce = vi.spyOn(Buffer, "allocUnsafe").mockImplementation((size) => {
    if (size > most) throw new RangeError("Array buffer allocation failed");
    return allocUnsafe(size);
  });
  onTestFinished(() => scarce.mockRestore());
  const url = `http://${await announcing(500 << 20)}`;
  await expect(networkWith().get(url)).rejects.toThrow("broke off");
  most = 1 << 20;
  await expect(networkWith().get(url)).rejects.toThrow("not enough memory");
});

test("a kept connection that the server drops costs no retry", async () => {
  const authority = await serveRaw((socket) => socket.once("data", () => socket.destroy()).write(OK));
  const network = networkWith();
  for (let count = 0; count < 3; count++) expect(`${await network.get(`http://${authority}`)}`).toBe("ok");
});

async function serveHttp2(maxConcurrentStreams: number) {
  const tls = makeCertificate();
  const server = createSecureServer({ ...tls, settings: { maxConcurrentStreams } });
  const network = networkWith({ CARGO_HTTP_CAINFO: join(scratch({ "ca.pem": tls.cert }), "ca.pem") });
  const url = `https://${await listen(server)}`;
  const getMany = async (length: number) => {
    await network.get(url);
    return new Set((await Promise.all(Array.from({ length }, () => network.get(url)))).map(String));
  };
  return { server, getMany };
}

test("an HTTP/2 server that ends each connection after a few requests costs no retry", async () => {
  const { server, getMany } = await serveHttp2(2);
  server.on("session", (session) => {
    let served = 0;
    session.on("stream", (stream) => {
      stream.on("error", () => {});
      if (++served === 5) session.goaway(0, stream.id);
      if (served <= 5) stream.end("ok");
    });
  });
  expect(await getMany(40)).toEqual(new Set(["ok"]));
});

test("a request that waits behind others does not time out while they progress", async () => {
  const { server, getMany } = await serveHttp2(1);
  server.on("stream", (stream) => setTimeout(() => stream.end("ok"), 100));
  expect(await getMany(13)).toEqual(new Set(["ok"]));
});
