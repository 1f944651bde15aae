import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import type { TestProject } from "./project.ts";
import { type CrateSpec, sourceFiles } from "./project-packages.ts";
import { crateArchive, sha256 } from "./project-registry.ts";
import { serveRegistry } from "./registry-server.ts";
import { scratch, writeFiles } from "./scratch.ts";

export const TOKEN = "Bearer s3cret";

/** A stand-in for a credential provider of either kind. It notes each run, and answers as its arguments say. */
const PROVIDER = `#!${process.execPath}
const { appendFileSync } = require("node:fs");
const note = (run) => appendFileSync(__dirname + "/runs", JSON.stringify({ ...run, cwd: process.cwd() }) + "\\n");
const token = ${JSON.stringify(TOKEN)};
const words = process.argv.slice(2);
console.error("the token is " + token);
if (words[0] === "--cargo-plugin") {
  console.log(JSON.stringify({ v: JSON.parse(process.env.PROTOCOL_VERSIONS ?? "[1]") }));
  require("node:readline").createInterface(process.stdin).on("line", (line) => {
    const request = JSON.parse(line);
    note(request);
    const [mode = "session"] = request.args ?? [];
    const grant = (more) => ({ Ok: { kind: "get", token, operation_independent: true, cache: "session", ...more } });
    const inSeconds = (seconds) => grant({ cache: "expires", expiration: Math.floor(Date.now() / 1000) + seconds });
    const answers = {
      session: grant(), crash: grant(), wrong: grant({ token: "wrong" }), never: grant({ cache: "never" }),
      expiring: inSeconds(30), lasting: inSeconds(3600), login: { Ok: { kind: "login" } },
      other: { Err: { kind: "other", message: "the vault is sealed", "caused-by": ["no key"] } },
    };
    console.log(mode === "bare" ? token : JSON.stringify(answers[mode] ?? { Err: { kind: mode } }));
    if (mode === "crash") process.exitCode = 3;
  });
} else {
  const { CARGO_REGISTRY_INDEX_URL: url, CARGO_REGISTRY_NAME_OPT: name } = process.env;
  note({ words, url, name });
  const outputs = { crlf: token + "\\r\\n", unended: token, twice: token + "\\n" + token, flood: token.repeat(1e5) };
  process.stdout.write(outputs[words[0]] ?? token + "\\n");
  if (words[0] === "crash") process.exitCode = 3;
}
`;

type Settings = Record<string, unknown>;

/** A checkout whose one dependency is in the registry `my-corp`, which demands a token, and its user's Cargo home. */
export async function makePrivateProject(config: Settings = {}) {
  const lamp: CrateSpec = { name: "lamp", license: "Zlib" };
  const crates = [lamp];

  const registry = await serveRegistry(crates, { token: TOKEN, config });
  const index = `sparse+${registry.index}`;
  const top = scratch({ "tools/provider": PROVIDER });
  const provider = join(top, "tools/provider");
  chmodSync(provider, 0o755);
  const project: TestProject = {
    directory: join(top, "work/app"),
    env: {
      CARGO_HOME: join(top, "cargo"),
      DENY_CACHE_DIR: join(top, "cache"),
      CARGO_NET_RETRY: "0",
      DENY_CRATES_IO_INDEX: `${registry.url}/nothing/`,
    },
  };
  writeFiles(project.directory, {
    ...sourceFiles({ name: "app", dependencies: { lamp: { version: "1", registry: "my-corp" } } }),
    "deny.toml": '[licenses]\nallow = ["MIT", "Zlib"]\n',
    "Cargo.lock": stringify({
      version: 4,
      package: [
        { name: "app", version: "1.0.0", dependencies: ["lamp"] },
        { name: "lamp", version: "1.0.0", source: index, checksum: sha256(crateArchive(lamp)) },
      ],
    }),
  });
  const write = (path: string, settings: Settings) => writeFiles(top, { [path]: stringify(settings) });
  /** The table of `my-corp`, as part of a config file. */
  const corp = (settings: Settings = {}) => ({ registries: { "my-corp": { index, ...settings } } });
  write("cargo/config.toml", corp());
  return {
    top,
    project,
    registry,
    crates,
    index,
    provider,
    corp,
    write,
    user: (settings: Settings) => write("cargo/config.toml", { ...corp(), ...settings }),
    checkout: (settings: Settings) => write("work/app/.cargo/config.toml", settings),
    runs() {
      const path = join(top, "tools/runs");
      return existsSync(path)
        ? readFileSync(path, "utf8")
            .trim()
            .split("\n")
            .map((line) => JSON.parse(line))
        : [];
    },
  };
}

export type PrivateProject = Awaited<ReturnType<typeof makePrivateProject>>;
