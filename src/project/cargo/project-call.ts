import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { ancestors, realPathOf } from "../../base/files/paths.ts";
import { probeTextFile } from "../../base/files/read.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import { isStringList } from "../../base/toml/value-types.ts";
import { Checkout, TRUST_VARIABLE } from "./checkout.ts";
import { baseDirectoryOf, loadCargoConfig, STORED_TOKEN, splitWords } from "./config.ts";
import { commandAt, configFlags, isProviderKey, type SettingFilter } from "./config-copy.ts";
import { readConfigFiles, readCredentials } from "./config-files.ts";
import { neutralDirectory } from "./start-cargo.ts";

export interface ProjectCall {
  readonly flags: readonly string[];
  readonly variables: Environment["variables"];
  readonly directory?: string;
  /** These notes are shown if Cargo fails. */
  readonly notes: readonly string[];
}

/** These settings decide which crates are chosen and how they are fetched. None of them names a program. */
const INERT_SETTING =
  /^(?:paths$|(?:source|patch|path-bases|resolver|net|http|unstable)\.|registr(?:y|ies\.[^.]*)\.(?:index|protocol|token|default|(?:global-)?min-publish-age)$)/;

/**
 * In a checkout, Cargo and rustup run what its files name: credential providers, wrappers of rustc, a library in
 * `[env]`, a toolchain by its path. So Cargo starts outside it, with copies of the inert settings in `scratch`.
 */
export function projectCall(
  environment: Environment,
  { directory, original }: { readonly directory: string; readonly original?: string | undefined },
  scratch: string,
  offline: boolean,
): ProjectCall {
  const config = loadCargoConfig(environment, directory);
  const checkout = new Checkout(environment, config, original);
  if (checkout.isTrusted) return { flags: [], variables: { CARGO_HOME: config.home }, directory, notes: [] };
  const filesReadWith = (home: string): string[] => readConfigFiles(neutralDirectory(environment), home).map(pathOf);
  const isHomeTainted = [config.home, ...filesReadWith(config.home)].some((path) => checkout.holds(path));
  const home = isHomeTainted ? standInFor(config.home, scratch, offline) : config.home;
  const readAnyway = filesReadWith(home);
  const credentials = home === config.home ? undefined : readCredentials(config.home);
  const layers = (credentials ? config.under(credentials) : config).tables([]);
  const usersProviders = providersNamedIn(layers.filter((layer) => checkout.isUsers(layer)));
  const withheldIn = new Set<string>();

  const select: SettingFilter = (layer, key, value) => {
    if (!isProviderKey(key)) return INERT_SETTING.test(key) ? value : undefined;
    if (checkout.isUsers(layer)) return value;
    if (key.startsWith("credential-alias.")) return undefined;
    const permitted = (command: string): string => {
      if (command === STORED_TOKEN || usersProviders.has(lineIn(layer, command))) return command;
      withheldIn.add(pathOf(layer));
      return STORED_TOKEN;
    };
    const words = typeof value === "string" ? splitWords(value) : value;
    if (!isStringList(words)) return undefined;
    if (key.endsWith(".global-credential-providers")) return words.map(permitted);
    // Cargo merges a string only with a string, and a list with a list.
    const command = permitted(words.join(" "));
    return typeof value === "string" ? command : splitWords(command);
  };

  const copied = layers.filter((layer) => !readAnyway.includes(pathOf(layer)));
  return {
    flags: configFlags(environment, copied, select, scratch),
    variables: { CARGO_HOME: home, ...toolchainFor(environment, directory) },
    notes: [...withheldIn].map(
      (path) => `a credential provider that only ${path} names was not run; ${TRUST_VARIABLE}=1 allows it`,
    ),
  };
}

function pathOf(layer: TableReader): string {
  return layer.place.file.path;
}

/** One relative path names different programs in different files, and a linked copy reaches one by another path. */
function lineIn(layer: TableReader, command: string): string {
  const [program = "", ...args] = commandAt(baseDirectoryOf(layer), splitWords(command));
  return [isAbsolute(program) ? join(realPathOf(dirname(program)), basename(program)) : program, ...args].join(" ");
}

/** Lists each provider's command as one line, and the names of aliases. */
function providersNamedIn(layers: readonly TableReader[]): Set<string> {
  return new Set(
    layers.flatMap((layer) => {
      const [registry, registries, aliases] = ["registry", "registries", "credential-alias"].map((key) =>
        layer.table(key),
      );
      const tables = [registry, ...(registries?.keys() ?? []).map((name) => registries?.table(name))];
      const commands = [
        ...tables.map((table) => table?.get("credential-provider")),
        ...[registry?.get("global-credential-providers")].flat(),
        ...Object.entries(aliases?.values ?? {}).flat(),
      ];
      return commands.flatMap((command) => (command === undefined ? [] : lineIn(layer, [command].flat().join(" "))));
    }),
  );
}

/**
 * The substitute home shares the real one's downloads only offline. Online, git would obey the settings of the clones
 * among them.
 */
function standInFor(home: string, scratch: string, offline: boolean): string {
  const standIn = join(scratch, "home");
  mkdirSync(standIn);
  for (const area of offline ? ["registry", "git"] : []) {
    if (existsSync(join(home, area))) symlinkSync(join(home, area), join(standIn, area), "junction");
  }
  return standIn;
}

/** Tells rustup which toolchain the project asks for, if it does so by name. */
export function toolchainFor({ variables }: Environment, directory: string): Environment["variables"] {
  return { RUSTUP_TOOLCHAIN: variables.RUSTUP_TOOLCHAIN || channelOf(directory) };
}

function channelOf(directory: string): string | undefined {
  for (const parent of ancestors(directory)) {
    const file = probeTextFile(join(parent, "rust-toolchain")) ?? probeTextFile(join(parent, "rust-toolchain.toml"));
    if (!file) continue;
    const channel = file.text.includes("=")
      ? TableReader.of(file).table("toolchain")?.string("channel")
      : file.text.trim();
    return channel !== undefined && /^\w[\w.-]*$/.test(channel) ? channel : undefined;
  }
  return undefined;
}
