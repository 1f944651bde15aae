import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { trustedAuthorities } from "../../../src/base/net/authorities.ts";
import { storedAuthorities } from "../../../src/base/net/certificate-store.ts";
import { makeAuthority, makeCertificate } from "../../support/certificate.ts";
import { serve } from "../../support/http-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { scratch } from "../../support/scratch.ts";

const [root, stranger] = [makeAuthority("root"), makeAuthority("stranger")];
const issuing = makeAuthority("issuing", root);
const leaf = makeCertificate(issuing);
const files = scratch({
  "issuing.pem": issuing.cert,
  "stranger.pem": stranger.cert,
  "damaged-first.pem": `-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n${root.cert}`,
  [`hashed/${root.hashedName}`]: root.cert,
  "plain/root.pem": root.cert,
});
const on = (platform: NodeJS.Platform, variables = {}) => ({ ...makeMachine().start(variables).environment, platform });

test.runIf(process.platform === "linux").each([
  [{ CARGO_HTTP_CAINFO: "issuing.pem" }, true],
  [{ CARGO_HTTP_CAINFO: "damaged-first.pem" }, true],
  [{ CARGO_HTTP_CAINFO: "stranger.pem" }, false],
  [{ CARGO_HTTP_CAINFO: "stranger.pem", SSL_CERT_FILE: "issuing.pem" }, false],
  [{ CARGO_HTTP_CAINFO: "stranger.pem", SSL_CERT_DIR: "hashed" }, true],
  [{ SSL_CERT_FILE: "stranger.pem", SSL_CERT_DIR: "plain" }, false],
  [{ SSL_CERT_FILE: "stranger.pem", NODE_EXTRA_CA_CERTS: "issuing.pem", SSL_CERT_DIR: "plain" }, true],
])("with %j a company's server is trusted: %s", async (names, isTrusted) => {
  const server = await serve(() => ({}), { key: leaf.key, cert: leaf.cert + issuing.cert });
  const variables = Object.fromEntries(Object.entries(names).map(([name, path]) => [name, `${files}/${path}`]));
  const outcome = await makeMachine()
    .start(variables)
    .network.get(server.url)
    .then(() => "trusted", String);
  expect(outcome).toMatch(isTrusted ? /^trusted/ : /its certificate is not trusted/);
});

test("where the system has a store, a named bundle is all that is trusted", async () => {
  const named = { path: `${files}/stranger.pem`, setting: "the test" };
  expect(await trustedAuthorities(on("win32", { SSL_CERT_DIR: `${files}/hashed` }), named)).toEqual([
    stranger.cert.trim(),
  ]);
});

test("Windows is asked for its roots by a program at its full path", async () => {
  const programs: string[] = [];
  const run = async (program: string) => programs.push(program) && root.cert.replaceAll("\n", "\r\n");
  expect(await storedAuthorities(on("win32", { SystemRoot: files }), { builtIn: undefined, run })).toEqual([
    root.cert.trim(),
  ]);
  expect(programs[0].startsWith(files)).toBe(true);
});

test("of a keychain, only the authorities that macOS vouches for are taken", async () => {
  const run = async (_: string, args: string[]) => {
    if (args[0] === "find-certificate") return root.cert + stranger.cert + leaf.cert;
    if (readFileSync(args.at(-1), "utf8") === stranger.cert) throw new Error("not trusted");
    return "";
  };
  expect(await storedAuthorities(on("darwin"), { builtIn: undefined, run })).toEqual([root.cert.trim()]);
});

test("Node's own reading of the store comes first, and a store that cannot be read adds nothing", async () => {
  const run = () => Promise.reject(new Error("blocked"));
  expect(await storedAuthorities(on("win32"), { builtIn: () => [root.cert], run })).toEqual([root.cert]);
  expect(await storedAuthorities(on("win32"), { builtIn: undefined, run })).toEqual([]);
});
