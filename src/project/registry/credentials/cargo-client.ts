import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { MAX_DOWNLOAD_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent } from "../../../base/files/read.ts";
import { displayUrl, withoutCredentials } from "../../../base/net/address.ts";
import { configFlags, type SettingFilter } from "../../cargo/config-copy.ts";
import { indexUrlOf, type RegistrySource } from "../../cargo/source.ts";
import { type CargoOutcome, startCargo } from "../../cargo/start-cargo.ts";
import { cargoFolders } from "../cargo-folders.ts";
import type { StoreContext } from "../context.ts";
import { copiesIn } from "../index/copies.ts";
import { linesIn } from "../index/entry.ts";
import type { FetchedEntry } from "../index/own-copies.ts";
import type { Download, PinnedCrate, RegistryClient } from "../remote/client.ts";

const NAME = "deny-registry";
/** Asking for it makes Cargo fetch a crate's entry and nothing else. */
const NO_SUCH_VERSION = "0.0.0-deny.none";

/** Lets Cargo fetch with a key store that only it can open: outside the checkout, and into a home of its own. */
export class CargoClient implements RegistryClient {
  private readonly context: StoreContext;
  private readonly registry: RegistrySource;
  private readonly keyStore: readonly string[];
  private prepared: Promise<{ home: string; flags: string[] }> | undefined;
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(context: StoreContext, registry: RegistrySource, keyStore: readonly string[]) {
    this.context = context;
    this.registry = registry;
    this.keyStore = keyStore;
  }

  /** Only the web API of crates.io is ever used, and a mirror's is no better than its own. */
  async webApi(): Promise<undefined> {
    return undefined;
  }

  entry(name: string): Promise<FetchedEntry> {
    return this.ask(`${name}@${NO_SUCH_VERSION}`, (home, outcome) => {
      const [folder] = cargoFolders(home, "index", this.registry).paths;
      const cached = folder && copiesIn(join(folder, ".cache"), true)(name)?.read();
      if (cached) return { bytes: linesIn(cached), validator: undefined };
      if (/^error: could not find `/m.test(outcome.stderr)) return { bytes: Buffer.alloc(0), validator: undefined };
      throw this.failure(outcome);
    });
  }

  download({ name, version }: PinnedCrate): Promise<Download> {
    return this.ask(`${name}@${version}`, (home, outcome) => {
      const [folder] = cargoFolders(home, "cache", this.registry).paths;
      const bytes = folder && readBytesIfPresent(join(folder, `${name}-${version}.crate`), MAX_DOWNLOAD_BYTES);
      rmSync(join(home, "registry", "src"), { recursive: true, force: true });
      if (bytes) return { bytes, from: displayUrl(this.registry.url) };
      throw this.failure(outcome);
    });
  }

  /** Runs Cargo once at a time, as the lock on its home would anyway. After a failure, Cargo is not asked again. */
  private ask<T>(spec: string, collect: (home: string, outcome: CargoOutcome) => T): Promise<T> {
    const call = this.lastCall.then(async () => {
      this.prepared ??= this.prepare();
      const { home, flags } = await this.prepared;
      const { environment } = this.context;
      const others = Object.keys(environment.variables).filter((name) => /^CARGO_REGISTR(?:Y|IES)_/.test(name));
      const outcome = await startCargo(environment, {
        args: ["info", ...flags, "--registry", NAME, "--", spec],
        variables: { ...Object.fromEntries(others.map((name) => [name, undefined])), CARGO_HOME: home },
      });
      if (outcome) return collect(home, outcome);
      throw new Failure(`only Cargo can ask ${this.keyStore[0]} for a token, and Cargo is not installed`, {
        remedy: "install Cargo, or set the registry's token in CARGO_REGISTRIES_NAME_TOKEN",
      });
    });
    this.lastCall = call;
    return call;
  }

  private async prepare(): Promise<{ home: string; flags: string[] }> {
    const { environment, cargoConfig, scratch } = this.context;
    const directory = await scratch.directory();
    const home = join(directory, "home");
    mkdirSync(home);
    const ofNetwork: SettingFilter = (_, key, value) => (/^(?:http|net)\./.test(key) ? value : undefined);
    const copies = configFlags(environment, cargoConfig.tables([]), ofNetwork, directory);
    const settings = { index: indexUrlOf(this.registry), "credential-provider": this.keyStore };
    const own = Object.entries(settings).map(
      ([key, value]) => `--config=registries.${NAME}.${key}=${JSON.stringify(value)}`,
    );
    return { home, flags: [...copies, ...own] };
  }

  private failure({ stderr }: CargoOutcome): Failure {
    // What the server answered may repeat the token.
    const [report = ""] = stderr.slice(Math.max(stderr.search(/^error/m), 0)).split(/^\s*(?:body|debug headers):/m);
    return new Failure(`Cargo could not fetch from ${displayUrl(this.registry.url)} with ${this.keyStore[0]}`, {
      notes: [withoutCredentials(report.replaceAll(NAME, "NAME").trim())],
      remedy: "run `cargo fetch`, which needs the same login, and then run again",
    });
  }
}
