import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { openRemote } from "../../../src/base/git/open-remote.ts";
import { withSshOptions } from "../../../src/base/git/ssh.ts";
import { makeCertificate } from "../../support/certificate.ts";
import { makeRepository, serveGit } from "../../support/git-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { serveHttpProxy } from "../../support/proxies.ts";
import { type Files, writeFiles } from "../../support/scratch.ts";

function setUp(files: Files) {
  const machine = makeMachine();
  writeFiles(machine.home, files);
  const headOf = async (url: string, variables = {}) =>
    (await openRemote(machine.start(variables), url).references()).get("HEAD");
  return { machine, headOf };
}

test("the git program is repeated after a fault that may pass, and only then", async () => {
  const repository = makeRepository({});
  const server = await serveGit({ lamp: repository.directory });
  const { headOf } = setUp({ ".cargo/config.toml": "net.git-fetch-with-cli = true" });
  server.fail(/./, { status: 503 }, 2);
  await expect(headOf(`${server.url}/lamp`)).rejects.toThrow("503");
  expect(await headOf(`${server.url}/lamp`, { CARGO_NET_RETRY: "1" })).toBe(repository.first);
  await expect(headOf(`${server.url}/absent`, { CARGO_NET_RETRY: "3" })).rejects.toThrow("not found");
  expect(server.paths().filter((path) => path.startsWith("/absent"))).toHaveLength(1);
});

test("a login is fetched by git with Cargo's proxy and authorities, and with the helper of Cargo's folders", async () => {
  const [repository, tls, proxy] = [makeRepository({}), makeCertificate(), await serveHttpProxy("me:pw")];
  const server = await serveGit({ lamp: repository.directory }, "user:right", tls);
  const helper = (password: string) =>
    `[credential]\nhelper = "!f() { echo username=user; echo password=${password}; }; f"`;
  const { machine, headOf } = setUp({
    "ca.pem": tls.cert,
    ".cargo/config.toml": `http = { cainfo = "ca.pem", proxy = "me:pw@${proxy.authority}" }`,
    ".gitconfig": '[includeIf "gitdir:~/.cargo/"]\npath = login',
    login: helper("right"),
  });
  expect(await headOf(`${server.url}/lamp`)).toBe(repository.first);
  expect(proxy.uses()).toBe(server.connections());
  writeFiles(machine.home, { login: helper("wrong") });
  await expect(headOf(`${server.url}/lamp`)).rejects.toMatchObject({
    message: expect.stringContaining("wants a login"),
    notes: [expect.stringContaining("Authentication failed")],
  });
});

describe.skipIf(process.platform === "win32")("over ssh", () => {
  /** Stands in for ssh: it notes its arguments and the host keys it is given, and admits only the user `git`. */
  const SSH = `#!/bin/sh
for word; do case $word in GlobalKnownHostsFile=*) cat "$(echo "$word" | cut -d'"' -f2)";; esac; done > "$HOME/keys"
echo "$*" > "$HOME/words"
case $* in *git@*) ;; *) echo "Permission denied (publickey)." >&2; exit 255;; esac
exec sh -c "$word"
`;

  function setUpSsh(config: string) {
    const { directory, first } = makeRepository({});
    const { machine, headOf } = setUp({ "bin/ssh": SSH, ".cargo/config.toml": config });
    chmodSync(join(machine.home, "bin/ssh"), 0o755);
    const PATH = `${join(machine.home, "bin")}${delimiter}${process.env.PATH}`;
    const noted = (name: string) => readFileSync(join(machine.home, name), "utf8");
    const reach = (place: string, variables = {}) => headOf(`ssh://${place}${directory}`, { PATH, ...variables });
    return { first, noted, reach };
  }

  test("net.ssh.known-hosts reaches ssh beside the user's own options, unless git alone is to fetch", async () => {
    const { first, noted, reach } = setUpSsh('net.ssh.known-hosts = ["127.0.0.1 ssh-ed25519 AAAA"]');
    expect(await reach("git@127.0.0.1", { GIT_SSH_COMMAND: "ssh -i key" })).toBe(first);
    expect([noted("keys"), noted("words").slice(0, 6)]).toEqual(["127.0.0.1 ssh-ed25519 AAAA\n", "-i key"]);
    await reach("git@127.0.0.1", { CARGO_NET_GIT_FETCH_WITH_CLI: "true" });
    expect(noted("keys")).toBe("");
  });

  test("an address without a user is also tried as git, and one with a user is not", async () => {
    const { first, reach } = setUpSsh("");
    expect(await reach("127.0.0.1")).toBe(first);
    await expect(reach("me@127.0.0.1")).rejects.toThrow("Permission denied");
  });

  test.each([
    ["", /^github.com ssh-ed25519 \S{68}\n$/],
    ['net.ssh.known-hosts = ["github.com ssh-rsa BBBB"]', /^github.com ssh-rsa BBBB\n$/],
  ])("GitHub's key is known unless another is configured: %j", async (config, keys) => {
    const { machine } = setUp({ ".cargo/config.toml": config });
    const target = { url: "", rewritten: "git@github.com:org/lamp", isStandIn: true };
    const given = await withSshOptions(machine.start(), target, async ({ variables }) =>
      readFileSync(`${variables.GIT_SSH_COMMAND}`.split('"')[1], "utf8"),
    );
    expect(given).toMatch(keys);
  });
});
