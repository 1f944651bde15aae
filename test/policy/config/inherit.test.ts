import { describe, expect, it } from "vitest";
import { serve } from "../../support/http-server.ts";
import { makeProject } from "../../support/project.ts";
import { sha256 } from "../../support/project-registry.ts";
import { check, deny } from "../../support/run.ts";
import type { Files } from "../../support/scratch.ts";

const withPolicy = (policy: string, files: Files = {}) =>
  makeProject({ root: { dependencies: { a: "*", b: "1" } }, crates: [{ name: "a" }, { name: "b" }], policy, files });

describe.concurrent("paths", () => {
  it("joins lists, and points into the file that set a rule", async () => {
    const project = withPolicy('extends = ["org/base.toml"]\nbans.deny = ["a"]', {
      "org/base.toml": 'extends = ["deeper.toml"]\nbans.deny = ["a"]',
      "org/deeper.toml": '\nbans.deny = ["b"]',
    });
    const { stderr } = await deny(project, ["--frozen", "check", "bans"]);
    expect(stderr.match(/error\[banned\]/g)).toHaveLength(2);
    expect(stderr).toMatch(/org.deeper\.toml:2:/);
  });

  it.each([
    ['extends = ["deny.d/strict.toml"]', 2],
    ['extends = ["deny.d/strict.toml"]\nbans.wildcards = "allow"', 0],
    ['extends = ["deny.d/strict.toml", "deny.d/lax.toml"]', 0],
    ['extends = ["deny.d/lax.toml", "deny.d/also-strict.toml"]', 0],
  ])("lets the later value win in %j", async (policy, status) => {
    const project = withPolicy(policy, {
      "deny.d/strict.toml": 'bans.wildcards = "deny"',
      "deny.d/also-strict.toml": 'extends = ["strict.toml"]',
      "deny.d/lax.toml": 'extends = ["strict.toml"]\nbans.wildcards = "allow"',
    });
    expect((await check(project, ["bans"])).status).toBe(status);
  });

  it("reports unused entries of the own file only", async () => {
    const project = withPolicy('extends = ["base.toml"]\nlicenses.allow = ["Zlib"]', {
      "base.toml":
        'licenses.allow = ["MIT", "ISC"]\nbans.skip = ["gone"]\nsources.allow-git = ["https://git.example/x"]',
    });
    const { diagnostics } = await check(project, ["licenses", "bans", "sources"]);
    expect(diagnostics.map(({ labels }) => labels?.[0].span)).toEqual(["Zlib"]);
  });

  it.each([
    ['extends = ["./deny.toml"]', "in a cycle"],
    ['extends = ["back.toml"]', "in a cycle"],
    ['extends = ["absent.toml"]', "absent.toml does not exist"],
    ['extends = ["typo.toml"]', "unknown key 'denied'"],
    ['extends = ["https://policy.example/deny.toml"]', "must be pinned"],
    ['extends = [{ url = "https://policy.example/deny.toml" }]', "'sha256' is missing"],
    [`extends = [{ url = "file:///deny.toml", sha256 = "${"0".repeat(64)}" }]`, "not an HTTP or HTTPS address"],
    ['extends = ["bare.toml"]\nbans.deny = []', "cannot be merged"],
    ['extends = "back.toml"', "expected a list"],
  ])("refuses %j", async (policy, message) => {
    const files = {
      "back.toml": 'extends = ["deny.toml"]',
      "bare.toml": 'bans.deny = "a"',
      "typo.toml": "bans.denied = []",
    };
    const { status, diagnostics } = await check(withPolicy(policy, files), ["bans"]);
    expect([status, diagnostics.map((each) => each.message)]).toEqual([64, [expect.stringContaining(message)]]);
  });
});

describe("URLs", () => {
  const inner = 'bans.deny = ["b"]';
  const pages: Record<string, string> = {
    "/org/inner.toml": inner,
    "/org/outer.toml": `extends = [{ url = "inner.toml", sha256 = "${sha256(inner)}" }]`,
    "/org/local.toml": 'extends = ["Cargo.toml"]',
  };

  async function extending(path: string, pin = sha256(pages[path] ?? "")) {
    const { url } = await serve((request) => (request.path in pages ? { body: pages[request.path] } : undefined));
    return withPolicy(`extends = [{ url = "${url}${path}", sha256 = "${pin}" }]`);
  }

  it("are fetched once, and then work offline", async () => {
    const project = await extending("/org/outer.toml");
    expect(await check(project, ["bans"])).toMatchObject({ status: 64, stderr: expect.stringContaining("offline") });
    const online = await deny(project, ["check", "bans"]);
    expect(online).toMatchObject({ status: 2, stderr: expect.stringContaining("/org/inner.toml:1:") });
    expect((await check(project, ["bans"])).findings).toEqual(["error banned b@1.0.0"]);
  });

  it("are told apart by their query, which is not shown", async () => {
    const texts = ['bans.deny = ["a"]', inner];
    const answers = [...texts];
    const { url } = await serve(() => ({ body: answers.shift() }));
    const entries = texts.map((text, index) => `{ url = "${url}/raw?secret=${index}", sha256 = "${sha256(text)}" }`);
    const project = withPolicy(`extends = [${entries}]`);
    const { stderr } = await deny(project, ["check", "bans"]);
    for (const text of texts) expect(stderr).toContain(`${url}/raw#${sha256(text).slice(0, 8)}:1:`);
    expect(stderr).not.toContain("secret");
    expect((await check(project, ["bans"])).findings).toEqual(["error banned a@1.0.0", "error banned b@1.0.0"]);
  });

  it.each([
    ["/org/inner.toml", "0".repeat(64), `its checksum is ${sha256(inner)}`],
    ["/org/absent.toml", undefined, "404"],
    ["/org/local.toml", undefined, "cannot extend a file on this machine"],
  ])("refuse %s", async (path, pin, message) => {
    const ran = await deny(await extending(path, pin), ["check", "bans"]);
    expect(ran).toMatchObject({ status: 64, stderr: expect.stringContaining(message) });
  });
});
