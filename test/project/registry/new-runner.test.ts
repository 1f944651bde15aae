import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { expect, test } from "vitest";
import { Failure } from "../../../src/base/failure.ts";
import { loadCargoConfig } from "../../../src/project/cargo/config.ts";
import { CRATES_IO, registrySource } from "../../../src/project/cargo/source.ts";
import { folderNames } from "../../../src/project/registry/cargo-folders.ts";
import { openCrateStore } from "../../../src/project/registry/store.ts";
import { makeMachine } from "../../support/machine.ts";
import { scratch } from "../../support/scratch.ts";

const [FOLDER] = folderNames("index.test", registrySource("sparse+https://index.test/"));

/** A stand-in for Cargo that logs a folder, and notes how it was started. */
function cargoLogging(folder: string) {
  const script = `#!/bin/sh\necho "$PWD $CARGO_HOME $*" >> "$0.runs"\necho "path=$CARGO_HOME/registry/index/${folder}/.cache" >&2\nexit 101\n`;
  const path = join(scratch({ cargo: script }), "cargo");
  chmodSync(path, 0o755);
  return path;
}

/** The addresses that two stores of one run ask for, of a network that answers nothing, and the run's warnings. */
async function attempt(machine: ReturnType<typeof makeMachine>, CARGO: string) {
  const { environment, network: real, logs } = machine.start({ CARGO });
  const asked: string[] = [];
  const request = async (url: string) => {
    asked.push(url);
    throw new Failure("no network");
  };
  for (const name of ["lamp", "wire"]) {
    const cargoConfig = loadCargoConfig(environment, machine.home);
    const store = openCrateStore({ environment, cargoConfig, network: { ...real, request } });
    await expect(store.versions(CRATES_IO, [name])).rejects.toThrow("no network");
    await store.close();
  }
  return { asked: [...new Set(asked)], warnings: logs.filter((line) => line.startsWith("warn")) };
}

test.skipIf(process.platform === "win32")(
  "Cargo is asked once where crates.io is, apart from the user's files",
  async () => {
    const [machine, cargo] = [makeMachine(), cargoLogging(FOLDER)];
    expect(await attempt(machine, cargo)).toEqual({ asked: ["https://index.test/config.json"], warnings: [] });
    const [run, ...others] = readFileSync(`${cargo}.runs`, "utf8").trim().split("\n");
    const [directory, home, ...args] = run.split(" ");
    expect([directory, others, args.includes("--offline")]).toEqual([parse(machine.home).root, [], true]);
    expect([home === machine.cargoHome, existsSync(home)]).toEqual([false, false]);
  },
);

test.each([
  ["is not installed", () => join(scratch(), "cargo")],
  ["names a folder whose hash is another address's", () => cargoLogging(FOLDER.replace("index", "other"))],
])("the slow way is taken, with one warning, if Cargo %s", async (_, cargo) => {
  expect(await attempt(makeMachine(), cargo())).toEqual({
    asked: [expect.stringMatching(/crates\.io-index\/HEAD\/config\.json$/)],
    warnings: [expect.stringContaining("DENY_CRATES_IO_INDEX")],
  });
});
