import { expect, test } from "vitest";
import { makeAuthority, makeCertificate } from "../support/certificate.ts";
import { serve } from "../support/http-server.ts";
import { serveHttpProxy, serveSocksProxy } from "../support/proxies.ts";
import { serveRegistry } from "../support/registry-server.ts";
import { licensesByBoth, type Trial } from "./beside-cargo.ts";

const [root, stranger] = [makeAuthority("root"), makeAuthority("stranger")];
const issuing = makeAuthority("issuing", root);
const issued = makeCertificate(issuing);
const tls = { key: issued.key, cert: issued.cert + issuing.cert };
const AUTHORITIES = {
  "root.pem": root.cert,
  "issuing.pem": issuing.cert,
  "server.pem": issued.cert,
  "stranger.pem": stranger.cert,
  [`hashed/${root.hashedName}`]: root.cert,
  "plain/root.pem": root.cert,
};
const TRUSTING = { CARGO_HTTP_CAINFO: "~/root.pem" };

/** An encrypted front for a registry with one crate. Its index lies at `localhost`. */
async function setUp() {
  const registry = await serveRegistry([{ name: "leaf", license: "Zlib" }]);
  const front = await serve(async ({ path }) => {
    const answer = await fetch(registry.url + path.replace(/\?.*/, ""));
    return { status: answer.status, body: Buffer.from(await answer.arrayBuffer()) };
  }, tls);
  const index = registry.index.replace(registry.url, front.url.replace("127.0.0.1", "localhost"));
  async function outcome(variables: Trial["variables"], files = {}, afterLocking?: () => unknown) {
    const { cargo, deny, output } = await licensesByBoth({
      leaf: { version: "1", registry: "corp" },
      files: { ...AUTHORITIES, ".cargo/config.toml": `registries.corp.index = "sparse+${index}"`, ...files },
      lockingVariables: { ...TRUSTING, CARGO_HTTP_PROXY: "" },
      variables,
      afterLocking,
    });
    expect(deny, output).toBe(cargo);
    return cargo === "Zlib";
  }
  return { front, outcome };
}

test.runIf(process.platform === "linux").each([
  [{}, false],
  [{ CARGO_HTTP_CAINFO: "~/issuing.pem" }, true],
  [{ CARGO_HTTP_CAINFO: "~/server.pem" }, true],
  [{ CARGO_HTTP_CAINFO: "~/stranger.pem", SSL_CERT_FILE: "~/root.pem" }, false],
  [{ CARGO_HTTP_CAINFO: "~/stranger.pem", SSL_CERT_DIR: "~/hashed" }, true],
  [{ SSL_CERT_FILE: "~/issuing.pem" }, true],
  [{ SSL_CERT_FILE: "~/stranger.pem", SSL_CERT_DIR: "~/hashed" }, true],
  [{ SSL_CERT_DIR: "~/plain" }, false],
  [{ ...TRUSTING, CARGO_HTTP_MULTIPLEXING: "false" }, true],
  [{ ...TRUSTING, CARGO_HTTP_SSL_VERSION: "tlsv1.3" }, true],
  [{ ...TRUSTING, CARGO_HTTP_TIMEOUT: "99999999" }, true],
  [{ ...TRUSTING, CARGO_NET_OFFLINE: "1" }, false],
])("with %j both reach the registry: %s", async (variables, isReached) => {
  expect(await (await setUp()).outcome(variables)).toBe(isReached);
});

test.each(["socks4", "socks4a", "socks5", "socks5h"])("both go through a %s proxy with a login", async (scheme) => {
  const proxy = await serveSocksProxy("me:p@ss");
  const { outcome } = await setUp();
  expect(await outcome({ ...TRUSTING, ALL_PROXY: `${scheme}://me:p%40ss@${proxy.authority}` })).toBe(true);
  expect(proxy.hosts.length).toBeGreaterThanOrEqual(4);
});

test.each([
  ["CORP\\me:pw", "CORP\\me:pw"],
  ["me%40corp:a%2Fb", "me@corp:a/b"],
  ["me:a:b", "me:a:b"],
  ["m%C3%A9:pw", "mé:pw"],
  ["me", "me:"],
])("both give a proxy the login %s", async (written, meant) => {
  const proxy = await serveHttpProxy(meant);
  expect(await (await setUp()).outcome({ ...TRUSTING, HTTPS_PROXY: `${written}@${proxy.authority}` })).toBe(true);
  expect(proxy.uses()).toBeGreaterThanOrEqual(2);
});

test("both take any status of success for a tunnel", async () => {
  const proxy = await serveHttpProxy(undefined, undefined, 204);
  expect(await (await setUp()).outcome({ ...TRUSTING, https_proxy: proxy.url })).toBe(true);
});

test("both trust an encrypted proxy by http.proxy-cainfo", async () => {
  const proxy = await serveHttpProxy(undefined, makeCertificate(stranger));
  const { outcome } = await setUp();
  expect(await outcome({ ...TRUSTING, https_proxy: proxy.url })).toBe(false);
  expect(await outcome({ ...TRUSTING, https_proxy: proxy.url, CARGO_HTTP_PROXY_CAINFO: "~/stranger.pem" })).toBe(true);
});

// The proxy refuses everyone, so the registry is reached only by those who do not use it.
test.each([
  [{ NO_PROXY: "localhost" }, "", true],
  [{ no_proxy: "a.test, .localhost" }, "", true],
  [{ NO_PROXY: " a.test , localhost b.test" }, "", true],
  [{ NO_PROXY: "a.test localhost" }, "", false],
  [{ NO_PROXY: "a.test b.test,localhost" }, "", false],
  [{ NO_PROXY: "*" }, "", true],
  [{ NO_PROXY: "a.test,*" }, "", false],
  [{ NO_PROXY: "*.localhost" }, "", false],
  [{ CARGO_HTTP_PROXY: "" }, "", true],
  [{}, '[http]\nproxy = ""', true],
  [{}, "[include]\npath = direct", true],
  [{}, '[includeIf "gitdir:/"]\npath = direct', false],
])("with %j and git's %j both go round the proxy: %s", async (variables, gitconfig, isDirect) => {
  const proxy = await serveHttpProxy("nobody:knows");
  const files = { ".gitconfig": gitconfig, direct: "[http]\nproxy =\n" };
  expect(await (await setUp()).outcome({ ...TRUSTING, HTTPS_PROXY: proxy.url, ...variables }, files)).toBe(isDirect);
});

test("both follow a long chain of redirects", async () => {
  const { front, outcome } = await setUp();
  const redirect = () => {
    for (let hop = 0; hop < 15; hop++) {
      const location = `leaf?${hop + 1}`;
      front.fail(new RegExp(hop === 0 ? "af/leaf$" : `leaf\\?${hop}$`), { status: 302, headers: { location } });
    }
  };
  expect(await outcome(TRUSTING, {}, redirect)).toBe(true);
});
