import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { faultOfStatus } from "../../../src/base/net/retry.ts";
import { makeCertificate } from "../../support/certificate.ts";
import { serve } from "../../support/http-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { scratch } from "../../support/scratch.ts";

const tls = makeCertificate();
const BODY = "0123456789".repeat(1000);
const trusting = () => ({ CARGO_HTTP_CAINFO: join(scratch({ "ca.pem": tls.cert }), "ca.pem") });
const networkWith = (variables = {}) => makeMachine().start(variables).network;

describe.each([
  { version: "1.1", secure: false, settings: {} },
  { version: "1.1", secure: true, settings: { CARGO_HTTP_MULTIPLEXING: "false" } },
  { version: "2.0", secure: true, settings: {} },
])("over HTTP/$version, encrypted: $secure", ({ version, secure, settings }) => {
  async function setUp(variables = {}) {
    const server = await serve(({ body }) => ({ body: body.length > 0 ? body : BODY }), secure ? tls : undefined);
    return { server, network: networkWith({ ...trusting(), ...settings, ...variables }) };
  }

  test("many requests share few connections", async () => {
    const { server, network } = await setUp();
    const bodies = await Promise.all(Array.from({ length: 100 }, (_, index) => network.get(`${server.url}/${index}`)));
    expect(new Set(bodies.map(String))).toEqual(new Set([BODY]));
    expect(server.requests[0].version).toBe(version);
    expect(server.connections()).toBeLessThanOrEqual(version === "2.0" ? 1 : 16);
  });

  test("a body makes a POST", async () => {
    const { server, network } = await setUp();
    expect(`${await network.get(server.url, { body: Buffer.from("echo") })}`).toBe("echo");
    expect(server.requests[0].method).toBe("POST");
  });

  test("a reset, a cut answer, 429 and 500 are tried again as often as net.retry says", async () => {
    const faults = [
      ["reset", "the connection broke off"],
      ["cut", "the connection broke off"],
      [{ status: 429 }, "status 429"],
      [{ status: 500 }, "status 500"],
    ] as const;
    // Each fault has its own server, so that their pauses overlap.
    const tries = faults.map(async ([fault, reason]) => {
      const { server, network } = await setUp({ CARGO_NET_RETRY: "1" });
      server.fail(/passing/, fault, 1);
      server.fail(/lasting/, fault);
      const failure = await network.get(`${server.url}/lasting`).catch((error) => error);
      expect(failure, JSON.stringify(fault)).toMatchObject({
        name: "Failure",
        message: expect.stringContaining(reason),
      });
      expect(server.paths()).toEqual(["/lasting", "/lasting"]);
      expect(`${await network.get(`${server.url}/passing`)}`).toBe(BODY);
    });
    await Promise.all(tries);
  });

  test("a stall before or within the body times out", async () => {
    const { server, network } = await setUp({ CARGO_HTTP_TIMEOUT: "1" });
    const stalls = (["stall", "half"] as const).map((fault) => {
      server.fail(new RegExp(fault), fault);
      return expect(network.get(`${server.url}/${fault}`)).rejects.toThrow("timed out after 1 s");
    });
    await Promise.all(stalls);
  });

  test("closing ends the requests that are under way", async () => {
    const { server, network } = await setUp({ CARGO_NET_RETRY: "9" });
    const stalled = server.fail(/./, "stall");
    const outcomes = Promise.allSettled(Array.from({ length: 40 }, () => network.get(server.url)));
    await stalled;
    server.heal();
    await network.close();
    expect(new Set((await outcomes).map(({ status }) => status))).toEqual(new Set(["rejected"]));
  });

  test("a connection is not closed inside the read that ended its last answer", async () => {
    const { server, network } = await setUp();
    await network.get(server.url);
    let hasLeftRead = false;
    setImmediate(() => {
      hasLeftRead = true;
    });
    await network.close();
    expect(hasLeftRead).toBe(true);
  });

  test("an answer past the limit is refused, packed or not", async () => {
    const { server, network } = await setUp();
    server.fail(/packed/, { headers: { "content-encoding": "gzip" }, body: gzipSync(BODY) });
    for (const path of ["/plain", "/packed"]) {
      await expect(network.get(server.url + path, { maxBytes: 500 })).rejects.toThrow("the limit of 500 bytes");
      expect(`${await network.get(server.url + path)}`).toBe(BODY);
    }
  });
});

test("Retry-After is waited for, and cut to ten seconds if it is too long", async () => {
  const arrivals: number[] = [];
  const server = await serve(() =>
    arrivals.push(Date.now()) > 1 ? {} : { status: 429, headers: { "retry-after": "1" } },
  );
  const network = networkWith({ CARGO_NET_RETRY: "1" });
  await network.get(server.url);
  expect(arrivals[1] - arrivals[0]).toBeGreaterThanOrEqual(990);
  const headers = { "retry-after": new Date(Date.now() + 3_600_000).toUTCString() };
  const fault = faultOfStatus({ url: server.url, status: 503, headers, body: Buffer.alloc(0) });
  expect(fault).toMatchObject({ mayPass: true, retryAfter: 10_000 });
});

test("other statuses are the caller's to judge, and are not tried again", async () => {
  const server = await serve(() => undefined);
  const network = networkWith({ CARGO_NET_RETRY: "3" });
  expect((await network.request(server.url)).status).toBe(404);
  await expect(network.get(`${server.url}/a?key=secret`)).rejects.toThrow(`${server.url}/a: the server answered`);
  expect(server.requests).toHaveLength(2);
});

test("a redirect keeps the authorization on its origin alone, and is not followed for ever", async () => {
  const other = await serve(() => ({ body: "moved" }));
  const next: Record<string, string> = { "/old": "/new", "/new": other.url };
  const server = await serve(({ path }) => ({ status: 302, headers: { location: next[path] ?? path } }));
  const network = networkWith();
  expect(`${await network.get(`${server.url}/old`, { headers: { authorization: "secret" } })}`).toBe("moved");
  const sent = [...server.requests, ...other.requests].map(({ headers }) => headers.authorization);
  expect(sent).toEqual(["secret", "secret", undefined]);
  await expect(network.get(`${server.url}/loop`)).rejects.toThrow("redirects more than 30 times");
});

test("a redirect may not drop encryption", async () => {
  const plain = await serve(() => ({}));
  const secure = await serve(() => ({ status: 302, headers: { location: plain.url } }), tls);
  await expect(networkWith(trusting()).get(secure.url)).rejects.toThrow("without encryption");
  expect(plain.requests).toEqual([]);
});

test("a certificate must be trusted by the system or by http.cainfo", async () => {
  const server = await serve(() => ({}), tls);
  await expect(networkWith().get(server.url)).rejects.toThrow("its certificate is not trusted");
  await expect(networkWith({ CARGO_HTTP_CAINFO: "absent.pem" }).get(server.url)).rejects.toThrow("does not exist");
  expect(server.requests).toEqual([]);
  await networkWith({ SSL_CERT_FILE: trusting().CARGO_HTTP_CAINFO }).get(server.url);
  expect(server.requests).toHaveLength(1);
});

test("http.ssl-version sets the lowest version", async () => {
  const server = await serve(() => ({}), { ...tls, maxVersion: "TLSv1.2" } as typeof tls);
  await networkWith(trusting()).get(server.url);
  await expect(networkWith({ ...trusting(), CARGO_HTTP_SSL_VERSION: "tlsv1.3" }).get(server.url)).rejects.toThrow(
    "version",
  );
});

test("offline, by the flag or by net.offline, no connection is made", async () => {
  const server = await serve(() => ({}));
  for (const network of [makeMachine().startOffline().network, networkWith({ CARGO_NET_OFFLINE: "true" })]) {
    await expect(network.get(server.url)).rejects.toThrow("while offline");
  }
  expect(server.connections()).toBe(0);
});

test("a net.offline that cannot be read stops only a run that makes a request", async () => {
  const server = await serve(() => ({}));
  const network = networkWith({ CARGO_NET_OFFLINE: "" });
  expect(network.offline).toBe(false);
  await expect(network.get(server.url)).rejects.toThrow("CARGO_NET_OFFLINE must be true or false");
  expect(server.connections()).toBe(0);
});
