import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { makeRepository } from "../support/git-server.ts";
import { serve } from "../support/http-server.ts";
import { locked } from "../support/packages.ts";
import { makePrivateProject, type PrivateProject, TOKEN } from "../support/private-registry.ts";
import { crateArchive, indexLine } from "../support/project-registry.ts";
import { deny, runProgram } from "../support/run.ts";

const PROVIDER = "credential-provider";
const global = (...providers: string[]) => ({ registry: { "global-credential-providers": providers } });
const stored = { [PROVIDER]: "cargo:token", token: TOKEN };
const own = (words: string) => (w: PrivateProject) => w.user(w.corp({ [PROVIDER]: words.replace("$", w.provider) }));
const chain =
  (...modes: string[]) =>
  (w: PrivateProject) =>
    w.user(global(...modes.map((mode) => `${w.provider} ${mode}`)));
const withToken = (w: PrivateProject, token = TOKEN) => w.user({ ...w.corp({ token }), ...global("cargo:token") });

async function elsewhere(w: PrivateProject, more: typeof w.registry.requests) {
  const storage = await serve((request) => {
    more.push(request);
    return { body: crateArchive(w.crates[0]) };
  });
  return storage.url;
}

const configJson = (w: PrivateProject, config: object) =>
  w.registry.fail(/config\.json/, { body: JSON.stringify(config) });

type Scenario = (w: PrivateProject, more: PrivateProject["registry"]["requests"]) => unknown;

const WORKING: Record<string, Scenario> = {
  "a token in the config": (w) => withToken(w),
  "a token in a variable, before the file's": (w) => {
    withToken(w, "wrong");
    w.project.env.CARGO_REGISTRIES_MY_CORP_TOKEN = TOKEN;
  },
  "credentials.toml, before the config": (w) => {
    withToken(w, "wrong");
    w.write("cargo/credentials.toml", { registries: { "my-corp": { token: TOKEN } } });
  },
  "credentials without an extension": (w) => {
    w.user(global("cargo:token"));
    w.write("cargo/credentials", { registries: { "my-corp": { token: TOKEN } } });
  },
  "a provider named in credentials.toml": (w) =>
    w.write("cargo/credentials.toml", { registries: { "my-corp": { [PROVIDER]: w.provider } } }),
  "a registry wholly in variables": (w) => {
    w.write("cargo/config.toml", {});
    Object.assign(w.project.env, {
      CARGO_REGISTRIES_MY_CORP_INDEX: w.index,
      CARGO_REGISTRIES_MY_CORP_CREDENTIAL_PROVIDER: "cargo:token",
      CARGO_REGISTRIES_MY_CORP_TOKEN: TOKEN,
    });
  },
  "the index and cargo:token in the checkout, the token in a variable": (w) => {
    w.write("cargo/config.toml", {});
    w.checkout({ ...w.corp(), ...global("cargo:token") });
    w.project.env.CARGO_REGISTRIES_MY_CORP_TOKEN = TOKEN;
  },
  "the index in a variable and in a file, and a global plugin": (w) => {
    chain("session")(w);
    w.project.env.CARGO_REGISTRIES_MY_CORP_INDEX = w.index;
  },
  "a plugin": own("$"),
  "a plugin as a list, with a blank in an argument": (w) =>
    w.user(w.corp({ [PROVIDER]: [w.provider, "session", "a b"] })),
  "a plugin by a path from the config's folder": own("tools/provider"),
  "a plugin in a variable": (w) =>
    (w.project.env.CARGO_REGISTRIES_MY_CORP_CREDENTIAL_PROVIDER = `${w.provider} lasting`),
  "a plugin whose token may not be kept": own("$ never"),
  "a plugin whose token is about to expire": own("$ expiring"),
  "a plugin that speaks several versions": (w) => {
    own("$")(w);
    w.project.env.PROTOCOL_VERSIONS = "[2, 1]";
  },
  "a plugin, before a token that is set": (w) => w.user(w.corp({ [PROVIDER]: w.provider, token: "wrong" })),
  "the registry's provider, before the global ones": (w) =>
    w.user({ ...w.corp({ [PROVIDER]: w.provider }), ...global(`${w.provider} wrong`) }),
  "global providers, the last first": chain("wrong", "session"),
  "past providers without a token": chain("session", "not-found", "url-not-supported"),
  "past cargo:token without a token": (w) => w.user(global(w.provider, "cargo:token")),
  "past another platform's key store": (w) =>
    w.user(global(w.provider, process.platform === "win32" ? "cargo:libsecret" : "cargo:wincred")),
  "global providers of a variable, before the file's": (w) => {
    chain("wrong")(w);
    w.project.env.CARGO_REGISTRY_GLOBAL_CREDENTIAL_PROVIDERS = w.provider;
  },
  "global providers that add up over the files": (w) => {
    chain("session")(w);
    w.checkout(global("cargo:token"));
  },
  "an alias": (w) => w.user({ ...global("vault"), "credential-alias": { vault: [w.provider, "lasting"] } }),
  "an alias in a variable": (w) => {
    own("vault")(w);
    w.project.env.CARGO_CREDENTIAL_ALIAS_VAULT = w.provider;
  },
  "the user's alias, chosen by the checkout": (w) => {
    w.user({ "credential-alias": { vault: `cargo:token-from-stdout ${w.provider}` } });
    w.checkout(w.corp({ [PROVIDER]: "vault" }));
  },
  "an alias that would hide a built-in provider": (w) =>
    w.user({ ...w.corp(stored), "credential-alias": { "cargo:token": `${w.provider} wrong` } }),
  "a command, told the address": own("cargo:token-from-stdout $ --for={index_url}"),
  "a command that ends no line": own("cargo:token-from-stdout $ unended"),
  "a download host of its own": async (w, more) => {
    withToken(w);
    configJson(w, { dl: await elsewhere(w, more), "auth-required": true });
  },
  "a redirect to another host": async (w, more) => {
    withToken(w);
    w.registry.fail(/download/, { status: 302, headers: { location: await elsewhere(w, more) } });
  },
  "a git index with guarded downloads": (w) => {
    const { directory } = makeRepository({
      "config.json": JSON.stringify({ dl: `${w.registry.url}/crates`, "auth-required": true }),
      "la/mp/lamp": indexLine(w.crates[0], locked(w.crates[0]).checksum),
    });
    moveIndex(w, `${pathToFileURL(directory)}`);
  },
};

/** Replaces the registry by a mirror, which has the token. */
function moveIndex(w: PrivateProject, index: string) {
  w.write("cargo/config.toml", {
    registries: { "my-corp": { index: w.index, ...stored, token: "wrong" }, mirror: { index, ...stored } },
    source: { corp: { registry: w.index, "replace-with": "mirror" } },
  });
}

const FAILING: Record<string, Scenario> = {
  "no token": (w) => w.user(global("cargo:token")),
  "a wrong token": (w) => withToken(w, "wrong"),
  "only the token of crates.io": (w) => w.user({ registry: { token: TOKEN, ...global("cargo:token").registry } }),
  "the token of crates.io, whose name a variable gives to this index": (w) => {
    const { registries } = w.corp();
    w.user({
      registries: { ...registries, "crates-io": { protocol: "sparse" } },
      registry: { token: TOKEN, ...global("cargo:token").registry },
    });
    w.project.env.CARGO_REGISTRIES_CRATES_IO_INDEX = w.index;
  },
  "a token in a file, under a name that the index's variable spells otherwise": (w) => {
    withToken(w);
    w.project.env.CARGO_REGISTRIES_MY_CORP_INDEX = w.index;
  },
  "a token that no listed provider reads": (w) =>
    w.user({ ...w.corp({ token: TOKEN }), ...global(`${w.provider} not-found`) }),
  "two names for one index": (w) =>
    w.user({ registries: { "my-corp": { index: w.index, ...stored }, twin: { index: w.index, ...stored } } }),
  "a 401 that comes only for an entry": (w) => {
    withToken(w);
    configJson(w, { dl: `${w.registry.url}/crates` });
  },
  "a 403 in place of a 401": (w) => {
    withToken(w);
    w.registry.fail(/config\.json/, { status: 403 });
  },
  "no provider that has a token": chain("not-found", "url-not-supported"),
  "a plugin's error, which ends the search": chain("session", "other"),
  "a plugin that does not support reading": chain("session", "operation-not-supported"),
  "a plugin that answers another question": own("$ login"),
  "a plugin that prints a bare token": own("$ bare"),
  "a plugin that fails after its answer": own("$ crash"),
  "a plugin of a later protocol": (w) => {
    own("$")(w);
    w.project.env.PROTOCOL_VERSIONS = "[2]";
  },
  "a plugin that is not installed": own("$-absent"),
  "an alias with arguments, which is no alias": (w) =>
    w.user({ ...global("vault x"), "credential-alias": { vault: w.provider } }),
  "a command that prints two lines": own("cargo:token-from-stdout $ twice"),
  "a command that fails": own("cargo:token-from-stdout $ crash"),
  "no command": own("cargo:token-from-stdout"),
};

test.for([
  ...Object.entries(WORKING).map(([title, scenario]) => ({ title, scenario, works: true })),
  ...Object.entries(FAILING).map(([title, scenario]) => ({ title, scenario, works: false })),
])("tokens go where Cargo sends them with $title", async ({ scenario, works }) => {
  const w = await makePrivateProject();
  const more: typeof w.registry.requests = [];
  await scenario(w, more);
  const seen = () => {
    const requests = [w.registry.requests, more].map((list) => {
      const sent = list.splice(0).filter(({ headers }) => headers.authorization);
      return [...new Set(sent.map(({ path, headers }) => `${path} ${headers.authorization}`))].sort();
    });
    // The headers of the 401 hold the time.
    const asked = w.runs().map((run) => JSON.stringify({ ...run, cwd: 0, registry: { ...run.registry, headers: 0 } }));
    rmSync(join(w.top, "tools/runs"), { force: true });
    return { requests, asked: [...new Set(asked)].map((run) => JSON.parse(run)) };
  };
  const ours = await deny(w.project, ["--locked", "-L", "trace", "check", "licenses"]);
  const byUs = seen();
  const cargos = await runProgram("cargo", ["fetch", "--locked"], w.project);
  expect(cargos.status === 0, cargos.stderr).toBe(works);
  expect(ours.status, ours.stderr).toBe(works ? 0 : 64);
  expect(byUs).toEqual(seen());
  expect(ours.stdout + ours.stderr).not.toContain("s3cret");
});
