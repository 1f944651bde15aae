import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, parse } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Failure } from "../../../src/base/failure.ts";
import { loadCargoConfig } from "../../../src/project/cargo/config.ts";
import { createNetwork } from "../../../src/project/cargo/network.ts";
import { registrySource } from "../../../src/project/cargo/source.ts";
import { tokenInAnswer } from "../../../src/project/registry/credentials/protocols.ts";
import { openCrateStore } from "../../../src/project/registry/store.ts";
import { filesBelow, makeMachine } from "../../support/machine.ts";
import { locked } from "../../support/packages.ts";
import { makePrivateProject, type PrivateProject, TOKEN } from "../../support/private-registry.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const PROVIDER = "credential-provider";
const global = (...providers: string[]) => ({ registry: { "global-credential-providers": providers } });
const KEY_STORE = { linux: "cargo:libsecret", darwin: "cargo:macos-keychain", win32: "cargo:wincred" }[
  process.platform
];

/** Fetches the crate as a run in the checkout would, or in `copy` of it. Gives the failure, if there is one. */
async function fetchLamp(w: PrivateProject, variables = {}, copy?: string) {
  const { directory, env } = w.project;
  const started = makeMachine().start({ ...env, CARGO: join(w.top, "no-cargo"), ...variables });
  const environment = { ...started.environment, cwd: directory };
  const cargoConfig = loadCargoConfig(environment, copy ?? directory);
  const network = createNetwork(environment, cargoConfig, {});
  const store = openCrateStore({ environment, cargoConfig, network, originalDirectory: copy && directory });
  const packages = w.crates.map((crate) => locked(crate, registrySource(w.index)));
  const failure = await store.prefetch(packages).catch((error) => error);
  await store.close();
  expect(JSON.stringify([started.logs, failure?.message, failure])).not.toContain("s3cret");
  expect(filesBelow(env.DENY_CACHE_DIR).filter((path) => readFileSync(path).includes("s3cret"))).toEqual([]);
  return failure;
}

describe.skipIf(process.platform === "win32")("a credential provider", () => {
  test.each([
    ["session", 1],
    ["lasting", 1],
    ["expiring", 5],
    ["never", 5],
  ])("whose token is for %s runs %i times for five requests", async (mode, runs) => {
    const w = await makePrivateProject();
    w.crates.push({ name: "wire" });
    w.user(w.corp({ [PROVIDER]: [w.provider, mode] }));
    expect(await fetchLamp(w)).toBeUndefined();
    expect(w.runs()).toHaveLength(runs);
  });

  test("is told of the registry and its refusal, and runs outside the checkout", async () => {
    const w = await makePrivateProject();
    w.registry.fail(/config/, { status: 401, headers: { "www-authenticate": "Cargo" } }, 1);
    w.user(global(w.provider));
    expect(await fetchLamp(w)).toBeUndefined();
    const registry = {
      "index-url": w.index,
      name: "my-corp",
      headers: expect.arrayContaining(["www-authenticate: Cargo"]),
    };
    expect(w.runs()).toEqual([{ v: 1, kind: "get", operation: "read", registry, cwd: parse(w.top).root }]);
  });

  test("may be a command that prints a line, and runs in the working directory if a variable names it", async () => {
    const w = await makePrivateProject();
    const command = `cargo:token-from-stdout ${w.provider} crlf {index_url}`;
    expect(await fetchLamp(w, { CARGO_REGISTRIES_MY_CORP_CREDENTIAL_PROVIDER: command })).toBeUndefined();
    expect(w.runs()).toEqual([{ words: ["crlf", w.index], url: w.index, name: "my-corp", cwd: w.project.directory }]);
  });

  test.each([
    ["$ other", "failed: the vault is sealed"],
    ["$ bare", "does not speak Cargo's protocol"],
    ["$ crash s3cret", "ended with status 3"],
    ["$ wrong", "refused the token"],
    ["$ not-found", "needs a token, and none is set"],
    ["$-absent s3cret", "was not found"],
    ["cargo:token-from-stdout $ twice", "more than one line"],
    ["cargo:token-from-stdout $ flood", "more than the limit of 1 MiB"],
    ["cargo:paseto", "is not supported"],
    [KEY_STORE, "Cargo is not installed"],
    ["", "must be a program"],
  ])("that fails as %j does is asked once, and no token is shown", async (command, message) => {
    const w = await makePrivateProject();
    w.crates.push({ name: "wire" });
    w.user(w.corp({ [PROVIDER]: command.replace("$", w.provider) }));
    expect((await fetchLamp(w)).message).toContain(message);
    expect(w.runs().length).toBeLessThan(2);
  });

  test("after a key store that cannot be opened is asked", async () => {
    const w = await makePrivateProject();
    w.crates.push({ name: "wire" });
    w.user(global(w.provider, KEY_STORE));
    expect(await fetchLamp(w)).toBeUndefined();
    expect(w.runs()).toHaveLength(1);
  });

  const WAYS: Record<string, (w: PrivateProject) => unknown> = {
    "for the registry": (w) => w.checkout(w.corp({ [PROVIDER]: w.provider })),
    "as a command": (w) => w.checkout(global(`cargo:token-from-stdout ${w.provider}`)),
    "in the place of the user's alias": (w) => {
      w.user({ ...global("vault"), "credential-alias": { vault: "cargo:token" } });
      w.checkout({ "credential-alias": { vault: w.provider } });
    },
    "with other arguments than the user's": (w) => {
      w.user(global(`${w.provider} not-found`));
      w.checkout(global(w.provider));
    },
    "in a file outside it that it includes": (w) => {
      w.write("cargo/other.toml", global(w.provider));
      w.checkout({ include: ["../../../cargo/other.toml"] });
    },
    "in a file of its own that the user includes": (w) => {
      w.write("work/app/more.toml", global(w.provider));
      w.user({ include: ["../work/app/more.toml"] });
    },
    "through a link": (w) => {
      w.write("elsewhere/config.toml", global(w.provider));
      symlinkSync(join(w.top, "elsewhere"), join(w.project.directory, ".cargo"));
    },
    "above the workspace, in its repository": (w) => {
      for (const folder of ["work/.git", "work/app/.git"]) mkdirSync(join(w.top, folder));
      w.write("work/.cargo/config.toml", global(w.provider));
    },
    "above the workspace, without a repository": (w) => w.write("work/.cargo/config.toml", global(w.provider)),
    "above a repository mark that can be committed": (w) => {
      mkdirSync(join(w.top, "work/app/.hg"));
      w.write("work/.cargo/config.toml", global(w.provider));
    },
    "in a Cargo home that CI has unpacked with it": (w) => {
      Object.assign(w.project.env, { CI_PROJECT_DIR: join(w.top, "work"), CARGO_HOME: join(w.top, "work/home") });
      w.write("work/home/config.toml", w.corp({ [PROVIDER]: w.provider }));
    },
    "in a Cargo home that it holds": (w) => {
      w.project.env.CARGO_HOME = "home";
      w.write("work/app/home/config.toml", w.corp({ [PROVIDER]: w.provider }));
    },
    "in the credentials of such a home, reached by a link": (w) => {
      w.project.env.CARGO_HOME = join(w.top, "link");
      w.write("work/app/home/credentials.toml", w.corp({ [PROVIDER]: w.provider }));
      symlinkSync(join(w.top, "work/app/home"), w.project.env.CARGO_HOME);
    },
  };

  test.each(Object.keys(WAYS))("that the checkout names %s runs only once the user allows it", async (way) => {
    const w = await makePrivateProject();
    WAYS[way](w);
    expect((await fetchLamp(w)).remedy).toContain("DENY_TRUST_CARGO_CONFIG=1");
    expect(w.runs().filter(({ args }) => !args)).toEqual([]);
    expect(await fetchLamp(w, { DENY_TRUST_CARGO_CONFIG: "1" })).toBeUndefined();
  });

  test("that the checkout names gives way to a token that is set", async () => {
    const w = await makePrivateProject();
    w.checkout(w.corp({ [PROVIDER]: w.provider }));
    expect([await fetchLamp(w, { CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN }), w.runs()]).toEqual([undefined, []]);
  });

  test("that the user names too, above the repository, runs", async () => {
    const w = await makePrivateProject();
    mkdirSync(join(w.top, "work/app/.git"));
    w.write("work/.cargo/config.toml", global(w.provider));
    w.checkout(w.corp({ [PROVIDER]: w.provider }));
    expect(await fetchLamp(w)).toBeUndefined();
  });

  test("that an earlier revision names does not run, even where today's may", async () => {
    const w = await makePrivateProject();
    w.checkout(global(`${w.provider} lasting`));
    const copy = scratch({ ".cargo/config.toml": `registries.my-corp.${PROVIDER} = "${w.provider} session"` });
    expect(await fetchLamp(w, { DENY_TRUST_CARGO_CONFIG: "1" }, copy)).toBeUndefined();
    expect(w.runs()).toMatchObject([{ args: ["lasting"] }]);
  });
});

test("a token goes to the entries of an index that wanted it for config.json, but not to its downloads", async () => {
  const w = await makePrivateProject({ "auth-required": false });
  await fetchLamp(w, { CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN });
  expect(w.registry.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, TOKEN, TOKEN, undefined]);
});

test("a token does not go to a sparse index whose address differs by .git", async () => {
  const w = await makePrivateProject();
  w.user({ registries: { "my-corp": { index: w.index.replace(/\/$/, ".git/"), token: TOKEN } } });
  expect((await fetchLamp(w)).message).toContain("needs a token");
});

test.each([
  ['token = "s3cret', false],
  ['index = "half', true],
])("whether the broken config line %s is shown is %s", (line, isShown) => {
  const machine = makeMachine();
  writeFiles(machine.cargoHome, { "config.toml": `[registries.corp]\n${line}\n` });
  const place = isShown ? expect.anything() : undefined;
  expect(() => machine.start()).toThrow(expect.objectContaining({ message: expect.stringContaining("line 2"), place }));
});

test("any answer of a provider gives a token, none or a failure", () => {
  const word = fc.constantFrom("get", "expires", "session", "not-found", "other");
  const keys = ["kind", "token", "cache", "expiration", "message", "caused-by"];
  const body = fc.dictionary(fc.constantFrom(...keys), fc.oneof(word, word, fc.jsonValue()));
  const line = fc.oneof(fc.string(), fc.json(), fc.dictionary(fc.constantFrom("Ok", "Err"), body).map(JSON.stringify));
  const holds = (text: string) => {
    try {
      const token = tokenInAnswer(text, "provider");
      return token === undefined || (typeof token.value === "string" && !Number.isNaN(token.renewAt));
    } catch (error) {
      return error instanceof Failure;
    }
  };
  fc.assert(fc.property(line, holds), { seed: 1, numRuns: 500 });
});
