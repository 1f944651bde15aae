import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCargoConfig } from "../../../src/project/cargo/config.ts";
import { possibleRustflags } from "../../../src/project/cargo/rustc-platform.ts";
import { environmentFor } from "../../support/environment.ts";
import { type Files, scratch } from "../../support/scratch.ts";

function configOf(files: Files, variables: Record<string, string> = {}) {
  const directory = scratch(files);
  const environment = environmentFor({ directory, env: { CARGO_HOME: join(directory, "home") } }, variables);
  return { directory, environment, config: loadCargoConfig(environment, join(directory, "outer", "inner")) };
}

const LAYERS = {
  "home/config.toml": 'net = { retry = 1, offline = true }\nbuild.rustflags = ["home"]',
  "outer/.cargo/config.toml": 'net.retry = 2\nhttp.cainfo = "ca.pem"\nbuild.rustflags = ["outer"]',
  "outer/inner/.cargo/config.toml": "net.retry = 3",
};

test("the nearest file wins key by key, lists add up, and paths start beside .cargo", () => {
  const { config, directory } = configOf(LAYERS);
  expect(config.integer(["net", "retry"])).toBe(3);
  expect(config.boolean(["net", "offline"])).toBe(true);
  expect(config.words(["build", "rustflags"])).toEqual(["home", "outer"]);
  expect(config.path(["http", "cainfo"])).toBe(join(directory, "outer", "ca.pem"));
});

test("the environment outranks the files, and is validated", () => {
  expect(configOf(LAYERS, { CARGO_NET_RETRY: "9" }).config.integer(["net", "retry"])).toBe(9);
  expect(() => configOf({}, { CARGO_NET_OFFLINE: "yes" }).config.boolean(["net", "offline"])).toThrow(
    "CARGO_NET_OFFLINE must be true or false",
  );
});

test("the file without an extension hides config.toml", () => {
  const { config } = configOf({ ...LAYERS, "outer/inner/.cargo/config": "net.retry = 4" });
  expect(config.integer(["net", "retry"])).toBe(4);
});

test("a file outranks what it includes, and a later include an earlier one", () => {
  const { config } = configOf({
    "outer/.cargo/config.toml":
      'include = ["a.toml", "b.toml", { path = "none.toml", optional = true }]\nnet.retry = 1',
    "outer/.cargo/a.toml": "net.retry = 2\nhttp.timeout = 2",
    "outer/.cargo/b.toml": "http.timeout = 3",
  });
  expect([config.integer(["net", "retry"]), config.integer(["http", "timeout"])]).toEqual([1, 3]);
  expect(() => configOf({ "outer/.cargo/config.toml": 'include = ["config.toml"]' })).toThrow("leads back to");
});

test("a value of the wrong type names its file and key", () => {
  const { config } = configOf({ "outer/.cargo/config.toml": 'net.retry = "3"' });
  expect(() => config.integer(["net", "retry"])).toThrow(/config\.toml: `net\.retry` must be a whole number/);
});

test("compiler flags come from the first source that has any", () => {
  const files = {
    "outer/.cargo/config.toml": 'build.rustflags = "--cfg all"\n[target."cfg(windows)"]\nrustflags = ["--cfg=win"]',
  };
  const flags = (triple: string, variables = {}) => {
    const { environment, config } = configOf(files, variables);
    return possibleRustflags(triple, environment, config).flat();
  };
  expect(flags("x86_64-unknown-linux-gnu")).toEqual(["--cfg", "all"]);
  expect(flags("x86_64-pc-windows-msvc")).toEqual(["--cfg=win"]);
  expect(flags("x86_64-pc-windows-msvc", { RUSTFLAGS: "" })).toEqual([]);
});
