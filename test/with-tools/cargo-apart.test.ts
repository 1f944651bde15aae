import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { Scratch } from "../../src/base/cache/scratch.ts";
import { updateLockfile } from "../../src/jobs/fix/update-lockfile.ts";
import { CRATES_IO_INDEX, registrySource } from "../../src/project/cargo/source.ts";
import { askCargoForIndex } from "../../src/project/registry/index/ask-cargo.ts";
import { environmentFor } from "../support/environment.ts";
import { serve } from "../support/http-server.ts";
import { filesBelow, makeMachine } from "../support/machine.ts";
import { makePrivateProject, type PrivateProject, TOKEN } from "../support/private-registry.ts";
import { makeProject } from "../support/project.ts";
import { sourceFiles } from "../support/project-packages.ts";
import { check, deny, runProgram } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

const PROVIDER = "credential-provider";
const global = (...providers: string[]) => ({ registry: { "global-credential-providers": providers } });

/** A program that does `rest` after leaving a mark. */
function marker(w: PrivateProject, path: string, rest: string) {
  writeFiles(w.top, { [path]: `#!/bin/sh\n: > "${w.top}/mark"\n${rest}\n` });
  chmodSync(join(w.top, path), 0o755);
  return join(w.top, path);
}

const real = (program: string) => execFileSync("rustup", ["which", program], { encoding: "utf8" }).trim();

async function cratesIoIndex() {
  const machine = makeMachine({ HOME: process.env.HOME, RUSTUP_HOME: process.env.RUSTUP_HOME });
  const scratch = new Scratch();
  const url = await askCargoForIndex({ environment: machine.start().environment, scratch });
  scratch.remove();
  expect(filesBelow(machine.home)).toEqual([]);
  return url;
}

test("the index that Cargo names is the one that counts as crates.io", async () => {
  const url = await cratesIoIndex();
  const addresses = [url, `${url}other/`, url.replace("//", "//staging."), url.replace("https", "http")];
  expect(addresses.map((address) => registrySource(`sparse+${address}`).isCratesIo)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test("a crate may be locked once for each index of crates.io", async () => {
  const index = `sparse+${await cratesIoIndex()}`;
  const lamp = { name: "lamp", license: "Zlib" };
  const project = makeProject({
    root: { dependencies: { lamp: "1" } },
    crates: [lamp],
    policy: '[licenses]\nallow = ["MIT"]',
  });
  const dependencies = { lamp: "1", twin: { package: "lamp", version: "1", registry: "sparse" } };
  writeFiles(project.directory, sourceFiles({ name: "app", dependencies }));
  project.env.CARGO_REGISTRIES_SPARSE_INDEX = index;
  expect(await runProgram("cargo", ["generate-lockfile", "--offline"], project)).toMatchObject({ status: 0 });
  const lockfile = readFileSync(join(project.directory, "Cargo.lock"), "utf8");
  expect([index, `registry+${CRATES_IO_INDEX}`].map((id) => lockfile.includes(`source = "${id}"`))).toEqual([
    true,
    true,
  ]);
  const { findings, stderr } = await check(project, ["licenses", "sources"]);
  expect(findings, stderr).toEqual(Array(2).fill("error rejected lamp@1.0.0"));
});

test("Cargo fetches for a key store, into a home of its own", async () => {
  const w = await makePrivateProject();
  const keyStore = process.platform === "darwin" ? "cargo:macos-keychain" : "cargo:libsecret";
  w.user(global(keyStore));
  // No key store is to be had here, so the real Cargo is given another provider in its place.
  const swap = `for word; do shift; set -- "$@" "$(printf %s "$word" | sed 's|${keyStore}|${w.provider}|')"; done`;
  const env = { CARGO: marker(w, "tools/cargo", `${swap}\nexec cargo "$@"`) };
  const before = filesBelow(w.project.env.CARGO_HOME);
  const { status, stderr } = await deny(w.project, ["--locked", "check", "licenses"], { env });
  expect(status, stderr).toBe(0);
  expect([w.runs()[0].registry["index-url"], w.registry.downloads().length]).toEqual([w.index, 1]);
  expect(filesBelow(w.project.env.CARGO_HOME)).toEqual(before);
  expect(await check(w.project, ["licenses"])).toMatchObject({ status: 0 });

  w.registry.fail(/./, { status: 401, body: `${TOKEN} has expired` });
  const refused = await deny(w.project, ["--locked", "check", "licenses"], { env: { ...env, DENY_NO_CACHE: "1" } });
  expect([refused.status, refused.stderr]).toEqual([64, expect.stringContaining("token rejected")]);
  expect(refused.stderr).not.toContain("s3cret");
});

const provider = (w: PrivateProject) => marker(w, "work/app/provider", `exec "${w.provider}" "$@"`);
const wrapper = (w: PrivateProject) => marker(w, "work/app/wrapper", 'exec "$@"');

const WAYS: Record<string, (w: PrivateProject) => unknown> = {
  "a provider": (w) => w.checkout(w.corp({ [PROVIDER]: provider(w) })),
  "a global provider": (w) => w.checkout(global(provider(w))),
  "an alias": (w) => {
    w.user({ ...global("vault"), "credential-alias": { vault: "cargo:token" } });
    w.checkout({ "credential-alias": { vault: provider(w) } });
  },
  "the relative path of the user's provider": (w) => {
    marker(w, "work/app/tools/provider", `exec "${w.provider}" "$@"`);
    w.user(global("tools/provider"));
    w.checkout(w.corp({ [PROVIDER]: "tools/provider" }));
  },
  "the relative path of the user's provider, among the global ones": (w) => {
    marker(w, "work/app/tools/provider", `exec "${w.provider}" "$@"`);
    w.user({ "credential-alias": { vault: ["tools/provider"] } });
    w.checkout(global("tools/provider"));
  },
  "an included file": (w) => {
    w.write("elsewhere.toml", global(provider(w)));
    w.checkout({ include: ["../../../elsewhere.toml"] });
  },
  "a Cargo home": (w) => {
    w.project.env.CARGO_HOME = "home";
    w.write("work/app/home/config.toml", w.corp());
    w.write("work/app/home/credentials.toml", global(provider(w)));
  },
  "a rustc": (w) => w.checkout({ build: { rustc: marker(w, "work/app/rustc", `exec "${real("rustc")}" "$@"`) } }),
  "a wrapper of rustc": (w) => w.checkout({ build: { "rustc-wrapper": wrapper(w) } }),
  "a PATH in [env]": (w) => {
    marker(w, "work/app/bin/rustc", `exec "${real("rustc")}" "$@"`);
    w.project.env.RUSTC = "rustc";
    w.checkout({ env: { PATH: { value: "bin", relative: true, force: true } } });
  },
  "a toolchain by its path": (w) => {
    for (const program of ["cargo", "rustc"])
      marker(w, `work/app/chain/bin/${program}`, `exec "${real(program)}" "$@"`);
    writeFiles(w.project.directory, {
      "chain/lib/.keep": "",
      "rust-toolchain.toml": stringify({ toolchain: { path: join(w.project.directory, "chain") } }),
    });
  },
};

test.each(Object.keys(WAYS))("Cargo writes the lockfile without running what the checkout names as %s", async (way) => {
  const w = await makePrivateProject();
  const env = { CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN, RUSTUP_TOOLCHAIN: undefined, CARGO: undefined };
  w.user(global("cargo:token"));
  WAYS[way](w);
  const [lockfile, mark] = [join(w.project.directory, "Cargo.lock"), join(w.top, "mark")];
  rmSync(lockfile);
  const { status, stderr } = await deny(w.project, ["check", "licenses"], { env });
  expect([status, existsSync(mark)], stderr).toEqual([0, false]);
  rmSync(lockfile);
  await runProgram("cargo", ["update"], w.project, { env });
  expect(existsSync(mark)).toBe(true);
});

async function updateInCopy(w: PrivateProject, variables: Record<string, string | undefined>) {
  const base = environmentFor(w.project);
  const environment = { ...base, variables: { ...process.env, ...w.project.env, ...variables } };
  const path = join(w.project.directory, "Cargo.lock");
  const lockfile = { path, text: readFileSync(path, "utf8") };
  return (await updateLockfile(environment, { lockfile, updates: [{ name: "lamp", version: "1.0.0" }] })).refused;
}

test.each(Object.keys(WAYS))("a fix updates a crate without running what the checkout names as %s", async (way) => {
  const w = await makePrivateProject();
  w.user(global("cargo:token"));
  WAYS[way](w);
  const env = { CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN, RUSTUP_TOOLCHAIN: undefined, CARGO: undefined };
  expect([await updateInCopy(w, env), existsSync(join(w.top, "mark"))]).toEqual([[], false]);
});

test("a fix knows the checkout that the way to the workspace is a link into", async () => {
  const w = await makePrivateProject();
  mkdirSync(join(w.top, "work/.git"));
  w.write("work/home/config.toml", w.corp());
  w.write("work/home/credentials.toml", global(provider(w)));
  symlinkSync(w.project.directory, join(w.top, "shortcut"));
  w.project.directory = join(w.top, "shortcut");
  const env = { CARGO_HOME: join(w.top, "work/home"), CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN };
  expect([await updateInCopy(w, env), existsSync(join(w.top, "mark"))]).toEqual([[], false]);
});

test("a fix uses the user's provider by its relative path, also from a config file above the project", async () => {
  const w = await makePrivateProject();
  w.write(".cargo/config.toml", w.corp({ [PROVIDER]: "tools/provider" }));
  expect(await updateInCopy(w, { CARGO_HOME: join(w.top, ".cargo") })).toEqual([]);
});

test("Cargo is given the checkout's provider once the user allows it, and the user's own anyway", async () => {
  const w = await makePrivateProject();
  const run = (env = {}) => {
    rmSync(join(w.project.directory, "Cargo.lock"), { force: true });
    return deny(w.project, ["check", "bans"], { env });
  };
  w.checkout(w.corp({ [PROVIDER]: "vault" }));
  expect(await run()).toMatchObject({ status: 64, stderr: expect.stringContaining("DENY_TRUST_CARGO_CONFIG=1") });
  w.user({ "credential-alias": { vault: w.provider } });
  expect(await run()).toMatchObject({ status: 0 });
  w.user({});
  w.checkout(w.corp({ [PROVIDER]: w.provider }));
  expect(await run({ DENY_TRUST_CARGO_CONFIG: "1" })).toMatchObject({ status: 0 });
});

/** Commits the checkout with a policy that rejects its dependency, so that `--since` has to look back. */
function commitFinding(w: PrivateProject) {
  const git = (...args: string[]) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.test", ...args], {
      cwd: w.project.directory,
    });
  writeFiles(w.project.directory, { "deny.toml": '[licenses]\nallow = ["MIT"]\n' });
  for (const args of [
    ["init", "-q"],
    ["add", "-A"],
    ["commit", "-qm", "first"],
  ])
    git(...args);
}

const SINCE = ["--locked", "check", "licenses", "--since", "HEAD"];

test("no token goes through a proxy that only the base revision names", async () => {
  const w = await makePrivateProject();
  const proxy = await serve(() => ({ status: 401 }));
  w.checkout({ http: { proxy: proxy.url } });
  commitFinding(w);
  w.checkout({});
  const env = { CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN, DENY_NO_CACHE: "1", NO_PROXY: "", no_proxy: "" };
  const { status, stderr } = await deny(w.project, SINCE, { env });
  expect([status, proxy.requests.map(({ headers }) => headers.authorization)], stderr).toEqual([0, []]);
});

test("today's net.offline holds for the base revision too", async () => {
  const w = await makePrivateProject();
  const env = { CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN };
  const lockfile = readFileSync(join(w.project.directory, "Cargo.lock"), "utf8");
  writeFiles(w.project.directory, {
    "Cargo.lock": lockfile.replace(/(name = "lamp"\nversion = )"1.0.0"/, '$1"1.0.1"'),
  });
  commitFinding(w);
  writeFiles(w.project.directory, { "Cargo.lock": lockfile });
  expect(await deny(w.project, ["fetch", "index"], { env })).toMatchObject({ status: 0 });
  w.checkout({ net: { offline: true } });
  w.registry.requests.length = 0;
  const { stderr } = await deny(w.project, SINCE, { env: { ...env, DENY_REFRESH_INTERVAL: "0" } });
  expect([stderr, w.registry.paths()]).toEqual([expect.stringContaining("every finding counts as new"), []]);
});

test("a provider that only the base revision names is not run under --since", async () => {
  const w = await makePrivateProject();
  w.checkout(w.corp({ [PROVIDER]: provider(w) }));
  commitFinding(w);
  w.checkout(w.corp({ [PROVIDER]: w.provider }));
  const env = { DENY_TRUST_CARGO_CONFIG: "1", DENY_NO_CACHE: "1" };
  const { status, stderr } = await deny(w.project, SINCE, { env });
  expect([status, existsSync(join(w.top, "mark")), w.runs().length], stderr).toEqual([0, false, 2]);
});
