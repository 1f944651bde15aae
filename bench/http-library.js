// Sets our HTTP client beside undici, against HTTP/2 servers on loopback. undici is no dependency of the project:
//   npm install --prefix DIRECTORY undici@7
//   npx tsx bench/http-library.js DIRECTORY
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createSecureServer } from "node:http2";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { loadCargoConfig } from "../src/project/cargo/config.ts";
import { createNetwork } from "../src/project/cargo/network.ts";
import { makeCertificate } from "../test/support/certificate.ts";

const REQUESTS = 500;
const PATIENCE_MS = 8000;
const BODY = Buffer.alloc(50_000);

const load = createRequire(join(resolve(process.argv[2] ?? "."), "index.js"));
const undici = load("undici");
const tls = makeCertificate();
const home = mkdtempSync(join(tmpdir(), "deny-bench-"));
writeFileSync(join(home, "ca.pem"), tls.cert);

/** Each answers after 20 ms. Load balancers end a connection after a number of requests, as the second does. */
const SERVERS = {
  "keeps connections": { streams: 128 },
  "ends each after 100 requests": { streams: 128, share: 100 },
  "takes 32 streams at once": { streams: 32 },
};

/** No client repeats a failed request. */
const CLIENTS = {
  ours() {
    const variables = { CARGO_HTTP_CAINFO: "ca.pem", CARGO_NET_RETRY: "0" };
    const environment = { cwd: home, home, platform: process.platform, variables, log() {} };
    return createNetwork(environment, loadCargoConfig(environment, home), {});
  },
  "undici, one connection": () => undiciClient({ connections: 1, pipelining: 100 }),
  "undici, 16 connections": () => undiciClient({ connections: 16 }),
};

function undiciClient(options) {
  const dispatcher = new undici.Agent({ allowH2: true, connect: { ca: tls.cert }, ...options });
  return {
    get: async (url) => Buffer.from(await (await undici.request(url, { dispatcher })).body.arrayBuffer()),
    close: () => dispatcher.destroy(),
  };
}

async function serve({ streams, share = Number.POSITIVE_INFINITY }) {
  const server = createSecureServer({ ...tls, settings: { maxConcurrentStreams: streams } });
  server.on("session", (session) => {
    let served = 0;
    session.on("stream", (stream) => {
      stream.on("error", () => {});
      if (++served === share) session.goaway(0, stream.id);
      if (served <= share) setTimeout(() => stream.destroyed || stream.end(BODY), 20);
    });
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  return `https://127.0.0.1:${server.address().port}`;
}

async function measure(client, url) {
  const counts = { done: 0, failed: 0 };
  const start = performance.now();
  const note = (isWhole) => counts[isWhole ? "done" : "failed"]++;
  const requests = Array.from({ length: REQUESTS }, (_, index) =>
    client.get(`${url}/${index}`).then(
      (body) => note(body.length === BODY.length),
      (error) => {
        note(false);
        counts.error ??= error.code ?? error.message;
      },
    ),
  );
  await Promise.race([Promise.all(requests), sleep(PATIENCE_MS)]);
  const result = {
    ...counts,
    stalled: REQUESTS - counts.done - counts.failed,
    ms: Math.round(performance.now() - start),
  };
  await Promise.race([client.close(), sleep(100)]);
  return result;
}

let uncaught = 0;
process.on("uncaughtException", (error) => {
  uncaught++;
  console.error(`uncaught: ${error.stack.split("\n", 2).join("")}`);
});
const rows = [];
for (const [server, manner] of Object.entries(SERVERS)) {
  for (const [client, open] of Object.entries(CLIENTS)) {
    uncaught = 0;
    rows.push({ server, client, ...(await measure(open(), await serve(manner))), uncaught });
  }
}
console.log(`Node.js ${process.version}, undici ${load("undici/package.json").version}, ${REQUESTS} requests at once`);
console.table(rows);
rmSync(home, { recursive: true });
process.exit();
