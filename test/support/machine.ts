import { existsSync, lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { Environment } from "../../src/base/environment.ts";
import { loadCargoConfig } from "../../src/project/cargo/config.ts";
import { createNetwork } from "../../src/project/cargo/network.ts";
import { openCrateStore } from "../../src/project/registry/store.ts";
import { scratch } from "./scratch.ts";

/** An empty home, Cargo home and cache, over which a test can start one run after another. */
export function makeMachine(shared: Record<string, string | undefined> = {}) {
  const home = scratch();
  const [cargoHome, cache] = [join(home, ".cargo"), join(home, "cache")];

  function start(extra: Record<string, string | undefined> = {}, offline = false) {
    const logs: string[] = [];
    const tasks: { title: string; steps?: number; done: number; isFinished: boolean }[] = [];
    const environment: Environment = {
      cwd: home,
      home,
      platform: process.platform,
      architecture: process.arch,
      variables: {
        PATH: process.env.PATH,
        HOME: home,
        DENY_CACHE_DIR: cache,
        CARGO_NET_RETRY: "0",
        ...shared,
        ...extra,
      },
      now: new Date(),
      log: (level, message) => logs.push(`${level} ${message}`),
      startTask(title, steps) {
        const task = { title, steps, done: 0, isFinished: false };
        tasks.push(task);
        return { advance: () => task.done++, finish: () => Object.assign(task, { isFinished: true }) };
      },
    };
    const cargoConfig = loadCargoConfig(environment, home);
    const network = createNetwork(environment, cargoConfig, { offline });
    const store = openCrateStore({ environment, cargoConfig, network, scope: home });
    onTestFinished(() => store.close());
    return { environment, cargoConfig, network, store, logs, tasks };
  }

  return { home, cargoHome, cache, start, startOffline: (extra = {}) => start(extra, true) };
}

/** The absolute paths of all files in a directory, if it exists. */
export function filesBelow(directory: string) {
  const names = existsSync(directory) ? readdirSync(directory, { recursive: true, encoding: "utf8" }) : [];
  return names
    .map((name) => join(directory, name))
    .filter((path) => lstatSync(path).isFile())
    .sort();
}
