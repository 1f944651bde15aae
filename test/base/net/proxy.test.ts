import { join } from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { proxyFor } from "../../../src/base/net/proxy.ts";
import { makeCertificate } from "../../support/certificate.ts";
import { serve } from "../../support/http-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { serveHttpProxy, serveSocksProxy } from "../../support/proxies.ts";
import { writeFiles } from "../../support/scratch.ts";

const choose = (target: string, variables: object, configured?: string) =>
  proxyFor(new URL(target), configured, { ...variables })?.label;

test("the proxy is chosen as libcurl chooses it", () => {
  const variables = { HTTPS_PROXY: "secure.test:8443", http_proxy: "http://plain.test" };
  expect(choose("https://a.test", variables)).toBe("http://secure.test:8443");
  expect(choose("http://a.test", variables)).toBe("http://plain.test:1080");
  expect(choose("https://a.test", variables, "own.test:80")).toBe("http://own.test:80");
  expect(choose("https://a.test", variables, "")).toBeUndefined();
  expect(choose("http://a.test", { HTTP_PROXY: "plain.test" })).toBeUndefined();
  expect(choose("https://a.test", { ALL_PROXY: "SOCKS://socks.test/" })).toBe("socks4://socks.test:1080");
});

test.each([
  ["CORP\\me:pw@proxy.test:3128", "proxy.test", "CORP\\me", "pw"],
  ["http://me%40corp:a:b%2F%zz@[::1]:3128/", "::1", "me@corp", "a:b/%zz"],
  ["https://me:p@s/s#é@proxy.test", "proxy.test", "me", "p@s/s#é"],
  ["socks5h://me@proxy.test", "proxy.test", "me", ""],
])("the login of %s is kept apart from the host", (address, host, user, password) => {
  expect(proxyFor(new URL("https://a.test"), address, {})).toMatchObject({
    host,
    login: { user: Buffer.from(user), password: Buffer.from(password) },
  });
});

test("any text is a proxy or a clear failure, and the password is never shown", () => {
  const part = fc.string({ unit: fc.constantFrom(..."a1:/\\@[]%#? ", "://", "socks5", "http"), maxLength: 8 });
  const shown = (address: string) => {
    try {
      return choose("https://a.test", {}, address);
    } catch (error) {
      expect(error.name).toBe("Failure");
      return error.message;
    }
  };
  fc.assert(
    fc.property(part, part, (before, after) => !shown(`${before}:secret@${after}`).includes("secret")),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ["*", "a.test", true],
  ["b.test, a.test", "a.test", true],
  [".a.test", "deep.A.test", true],
  ["*.a.test", "deep.a.test", false],
  ["a.test", "nota.test", false],
  ["10.0.0.0/8", "10.2.3.4", true],
  ["10.0.0.0/8,10.0.0.0/99", "11.2.3.4", false],
  ["3.4", "10.2.3.4", false],
  ["::1", "[::1]", true],
])("NO_PROXY=%s exempts %s: %s", (NO_PROXY, host, isExempt) => {
  expect(choose(`https://${host}`, { NO_PROXY }, "own.test") === undefined).toBe(isExempt);
});

test("a plain request is handed to the proxy from git's configuration, with its login", async () => {
  const [target, proxy] = [await serve(() => ({})), await serve(() => ({ body: "by proxy" }))];
  const machine = makeMachine();
  writeFiles(machine.home, { ".gitconfig": `[http]\nproxy = ${proxy.url.replace("//", "//me:p%40ss@")}\n` });
  expect(`${await machine.start().network.get(`${target.url}/path`)}`).toBe("by proxy");
  expect(proxy.requests).toMatchObject([
    { path: `${target.url}/path`, headers: { "proxy-authorization": `Basic ${btoa("me:p@ss")}` } },
  ]);
});

test("an encrypted request is tunnelled, and a refusal does not show the login", async () => {
  const tls = makeCertificate();
  const [target, proxy] = [await serve(() => ({ body: "inside" }), tls), await serveHttpProxy("me:right")];
  const machine = makeMachine();
  writeFiles(machine.home, { "ca.pem": tls.cert });
  const get = (password: string) =>
    machine
      .start({
        HTTPS_PROXY: proxy.url.replace("//", `//me:${password}@`),
        CARGO_HTTP_CAINFO: join(machine.home, "ca.pem"),
      })
      .network.get(target.url);
  expect(`${await get("right")}`).toBe("inside");
  expect(target.requests[0].headers["proxy-authorization"]).toBeUndefined();
  await expect(get("wrong")).rejects.toThrow(`the proxy ${proxy.url} answered with status 407`);
});

test("a plain request that the proxy refuses names the proxy", async () => {
  const [target, proxy] = [await serve(() => ({})), await serveHttpProxy("me:right")];
  const { network } = makeMachine().start({ http_proxy: proxy.url });
  await expect(network.request(target.url)).rejects.toThrow(`the proxy ${proxy.url} answered with status 407`);
});

test.each([
  ["socks4", "127.0.0.1"],
  ["socks4a", "localhost"],
  ["socks5", "127.0.0.1"],
  ["socks5h", "localhost"],
])("%s carries plain and encrypted requests, and is asked for %s", async (scheme, asked) => {
  const tls = makeCertificate();
  const proxy = await serveSocksProxy("me:right");
  const machine = makeMachine({ CARGO_HTTP_CAINFO: "ca.pem" });
  writeFiles(machine.home, { "ca.pem": tls.cert });
  const get = (login: string, url: string) =>
    machine
      .start({ ALL_PROXY: `${scheme}://${login}@${proxy.authority}` })
      .network.get(url.replace("127.0.0.1", "localhost"));
  for (const target of [await serve(() => ({ body: "inside" })), await serve(() => ({ body: "inside" }), tls)]) {
    expect(`${await get("me:right", target.url)}`).toBe("inside");
    const failure = await get("you:wrong", target.url).catch((error) => error);
    expect(failure.message).toContain(`the proxy ${scheme}://${proxy.authority} did not connect`);
    expect(inspect(failure)).not.toContain("wrong");
    expect(target.requests).toHaveLength(1);
  }
  expect(proxy.hosts).toEqual([asked, asked]);
});
