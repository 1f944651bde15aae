import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { proxyFor } from "../../../src/base/net/proxy.ts";
import { makeCertificate } from "../../support/certificate.ts";
import { serve } from "../../support/http-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { writeFiles } from "../../support/scratch.ts";

const choose = (target: string, variables: object, configured?: string) =>
  proxyFor(new URL(target), configured, { ...variables })?.origin;

test("the proxy is chosen as libcurl chooses it", () => {
  const variables = { HTTPS_PROXY: "secure.test:8443", http_proxy: "http://plain.test" };
  expect(choose("https://a.test", variables)).toBe("http://secure.test:8443");
  expect(choose("http://a.test", variables)).toBe("http://plain.test:1080");
  expect(choose("https://a.test", variables, "own.test:80")).toBe("http://own.test");
  expect(choose("https://a.test", variables, "")).toBeUndefined();
  expect(choose("http://a.test", { HTTP_PROXY: "plain.test" })).toBeUndefined();
  expect(() => choose("https://a.test", { ALL_PROXY: "socks5://socks.test" })).toThrow("not an http");
});

test.each([
  ["*", "a.test", true],
  ["b.test, a.test", "a.test", true],
  [".a.test", "deep.A.test", true],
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
  const [target, proxy] = [await serve(() => ({ body: "inside" }), tls), await serve(() => undefined)];
  proxy.server.on("connect", ({ url, headers }, client) => {
    if (headers["proxy-authorization"] !== `Basic ${btoa("me:right")}`) return client.end("HTTP/1.1 407 Who\r\n\r\n");
    const onward = connect(Number(url.split(":")[1]), "127.0.0.1", () => client.write("HTTP/1.1 200 OK\r\n\r\n"));
    for (const socket of [client, onward]) socket.on("error", () => {});
    client.pipe(onward).pipe(client);
  });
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
