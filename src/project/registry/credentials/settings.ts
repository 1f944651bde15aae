import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { displayUrl } from "../../../base/net/address.ts";
import type { TableReader } from "../../../base/toml/table-reader.ts";
import { isStringList } from "../../../base/toml/value-types.ts";
import { Checkout } from "../../cargo/checkout.ts";
import {
  baseDirectoryOf,
  type CargoConfig,
  type ConfigKey,
  programAt,
  STORED_TOKEN,
  splitWords,
  variableFor,
} from "../../cargo/config.ts";
import { readCredentials } from "../../cargo/config-files.ts";
import { isSameSourceId, type RegistrySource, registrySource } from "../../cargo/source.ts";

export interface ProviderCommand {
  readonly program: string;
  readonly args: readonly string[];
  /** It is undefined if a variable names it. */
  readonly file: TableReader | undefined;
}

export const TOKEN_FROM_STDOUT = "cargo:token-from-stdout";
export const SIGNED_TOKEN = "cargo:paseto";
/** Cargo asks each key store on one platform only. */
export const KEY_STORES: ReadonlyMap<string, NodeJS.Platform> = new Map([
  ["cargo:libsecret", "linux"],
  ["cargo:macos-keychain", "darwin"],
  ["cargo:wincred", "win32"],
]);

const BUILT_IN = [STORED_TOKEN, TOKEN_FROM_STDOUT, SIGNED_TOKEN, ...KEY_STORES.keys()];
const GLOBAL_PROVIDERS = ["registry", "global-credential-providers"] as const;

/** Reads what Cargo's configuration and credentials file say about logging in to one registry. */
export class LoginSettings {
  /** This is the registry's name in the configuration, if it has one. */
  readonly name: string | undefined;
  readonly checkout: Checkout;
  /** The table that holds the registry's token and provider. */
  private readonly table: readonly string[] | undefined;
  private readonly environment: Environment;
  private readonly config: CargoConfig;
  private readonly credentials: TableReader | undefined;

  constructor(environment: Environment, config: CargoConfig, registry: RegistrySource) {
    this.environment = environment;
    this.checkout = new Checkout(environment, config);
    this.credentials = readCredentials(config.home);
    this.config = this.credentials ? config.under(this.credentials) : config;
    const name = registry.isCratesIo ? undefined : nameOf(registry, environment, this.config);
    this.table = registry.isCratesIo ? ["registry"] : name === undefined ? undefined : ["registries", name];
    this.name = registry.isCratesIo ? "crates-io" : name && spellingOf(name, this.config);
  }

  /** Names the variable that can hold the token. */
  tokenVariable(): string | undefined {
    const key = this.keyOf("token");
    return key && variableFor(key);
  }

  storedToken(): string | undefined {
    const key = this.keyOf("token");
    const [winner] = key ? this.config.definitions(key) : [];
    if (!key || !winner) return undefined;
    if (typeof winner.value !== "string") throw mistyped(key, winner.file, "a string");
    return winner.value.trim() || undefined;
  }

  /** Lists the providers in the order in which Cargo tries them, with aliases resolved. */
  providers(): ProviderCommand[] {
    const [own] = this.commandsAt(this.keyOf("credential-provider"));
    const named = own ? [own] : this.globalProviders();
    if (named.length === 0) return [{ program: STORED_TOKEN, args: [], file: undefined }];
    return named.map((provider) => {
      const mayBeAlias = provider.args.length === 0 && !BUILT_IN.includes(provider.program);
      const [alias] = mayBeAlias ? this.commandsAt(["credential-alias", provider.program]) : [];
      return this.anchored(alias ?? provider);
    });
  }

  /** Returns the provider if it may run, as the user's own configuration names it where that is what permits it. */
  permitted(provider: ProviderCommand): ProviderCommand | undefined {
    if (this.checkout.isTrusted || this.isUsers(provider)) return provider;
    const aliases = this.config
      .keys(["credential-alias"])
      .flatMap((name) => this.commandsAt(["credential-alias", name]));
    const wordsOf = ({ program, args }: ProviderCommand): string => JSON.stringify([program, args]);
    return [...this.commandsAt(this.keyOf("credential-provider")), ...this.globalProviders(), ...aliases]
      .filter((other) => this.isUsers(other))
      .map((other) => this.anchored(other))
      .find((other) => wordsOf(other) === wordsOf(provider));
  }

  private isUsers({ file }: ProviderCommand): boolean {
    if (!file) return true;
    const { path } = file.place.file;
    return path === this.credentials?.place.file.path ? !this.checkout.holds(path) : this.checkout.isUsers(file);
  }

  private keyOf(setting: string): ConfigKey | undefined {
    return this.table && [...this.table, setting];
  }

  /** The lists of all files add up, and the last entry goes first. */
  private globalProviders(): ProviderCommand[] {
    return this.config.definitions(GLOBAL_PROVIDERS).flatMap(({ value, file }) => {
      const entries = typeof value === "string" ? splitWords(value) : value;
      if (!isStringList(entries)) throw mistyped(GLOBAL_PROVIDERS, file, "a list of strings");
      return entries.toReversed().map((entry) => commandOf(GLOBAL_PROVIDERS, entry, file));
    });
  }

  /** The command that wins comes first. */
  private commandsAt(key: ConfigKey | undefined): ProviderCommand[] {
    return key ? this.config.definitions(key).map(({ value, file }) => commandOf(key, value, file)) : [];
  }

  private anchored(provider: ProviderCommand): ProviderCommand {
    const base = provider.file ? baseDirectoryOf(provider.file) : this.environment.cwd;
    return { ...provider, program: programAt(base, provider.program) };
  }
}

function commandOf(key: ConfigKey, value: unknown, file: TableReader | undefined): ProviderCommand {
  const words = typeof value === "string" ? splitWords(value) : value;
  const [program, ...args] = isStringList(words) ? words : [];
  if (!program) throw mistyped(key, file, "a program, perhaps with arguments");
  return { program, args, file };
}

/** Names no place, since the line that would be shown may hold a token. */
function mistyped(key: ConfigKey, file: TableReader | undefined, expected: string): Failure {
  const where = file ? `${file.place.file.path}: \`${key.join(".")}\`` : `the environment variable ${variableFor(key)}`;
  return new Failure(`${where} must be ${expected}`, { remedy: "correct the value and run again" });
}

/** A variable has `_` where the files may have `-`. Cargo shows their spelling, but reads only the variable's table. */
function spellingOf(name: string, config: CargoConfig): string {
  const spellings = config.keys(["registries"]).filter((spelt) => variableFor([spelt]) === variableFor([name]));
  return spellings.includes(name) ? name : (spellings.find((spelt) => spelt !== "crates-io") ?? name);
}

/** Cargo goes by the address alone, and asks the variables before the files. */
function nameOf(registry: RegistrySource, { variables }: Environment, config: CargoConfig): string | undefined {
  const isIt = (other: RegistrySource | undefined): boolean => other !== undefined && isSameSourceId(other, registry);
  const inFiles = config.keys(["registries"]);
  const inVariables = Object.entries(variables).flatMap(([variable, address]) => {
    const name = /^CARGO_REGISTRIES_(.+)_INDEX$/.exec(variable)?.[1]?.toLowerCase();
    return name !== undefined && address !== undefined && isIt(registrySource(address)) ? name : [];
  });
  const names = inVariables.length > 0 ? inVariables : inFiles.filter((name) => isIt(config.registry(name)));
  if (names.length < 2) return names[0];
  throw new Failure(`the registries ${names.sort().join(" and ")} have the same index, ${displayUrl(registry.url)}`, {
    remedy: "keep one of them in Cargo's configuration, so that it is clear whose token to send",
  });
}
