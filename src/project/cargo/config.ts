import { dirname, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { KeyPlace } from "../../base/place.ts";
import type { TableReader } from "../../base/toml/table-reader.ts";
import { readConfigFiles } from "./config-files.ts";
import { CRATES_IO, type RegistrySource, registrySource } from "./source.ts";

/** A dotted key is split into its parts, as in `["net", "retry"]`. */
export type ConfigKey = readonly [...string[], string];

/** This is the one credential provider that runs no program. */
export const STORED_TOKEN = "cargo:token";

export function cargoHome({ variables, cwd, home }: Environment): string {
  return variables.CARGO_HOME ? resolve(cwd, variables.CARGO_HOME) : join(home, ".cargo");
}

export function loadCargoConfig(environment: Environment, directory: string): CargoConfig {
  return new CargoConfig(environment, directory, readConfigFiles(directory, cargoHome(environment)));
}

/** Relative paths in a config file start from the directory that holds its `.cargo` folder. */
export function baseDirectoryOf(table: TableReader): string {
  return dirname(dirname(table.place.file.path));
}

/** In Cargo's configuration, `CARGO_*` variables win over files, and nearer files over farther ones. */
export class CargoConfig {
  readonly home: string;
  /** The search for config files began here. */
  readonly directory: string;
  private readonly environment: Environment;
  private readonly layers: readonly TableReader[];

  constructor(environment: Environment, directory: string, layers: readonly TableReader[]) {
    this.home = cargoHome(environment);
    this.directory = directory;
    this.environment = environment;
    this.layers = layers;
  }

  /** Adds a file that wins over the others. */
  under(layer: TableReader): CargoConfig {
    return new CargoConfig(this.environment, this.directory, [layer, ...this.layers]);
  }

  /** Lists each value that is given for a key, the winning one first. A value from a variable has no file. */
  definitions(key: ConfigKey): { readonly value: unknown; readonly file: TableReader | undefined }[] {
    const value = this.variable(key);
    const written = this.holders(key).map((file) => ({ value: file.get(nameIn(key)), file }));
    return value === undefined ? written : [{ value, file: undefined }, ...written];
  }

  string(key: ConfigKey): string | undefined {
    return this.variable(key) ?? this.holders(key)[0]?.string(nameIn(key));
  }

  boolean(key: ConfigKey): boolean | undefined {
    const text = this.variable(key, /^(?:true|false)$/, "true or false");
    return text === undefined ? this.holders(key)[0]?.boolean(nameIn(key)) : text === "true";
  }

  integer(key: ConfigKey): number | undefined {
    const text = this.variable(key, /^-?\d+$/, "a whole number");
    return text === undefined ? this.holders(key)[0]?.integer(nameIn(key)) : Number(text);
  }

  /** The result is absolute. */
  path(key: ConfigKey): string | undefined {
    const value = this.string(key);
    return value === undefined ? undefined : resolve(this.baseOf(key), value);
  }

  /** The value may be a list or a string of words. Lists add up over the files, the winning one last. */
  words(key: ConfigKey): string[] {
    const name = nameIn(key);
    const holders = this.holders(key);
    const nearest = holders[0]?.get(name);
    const written =
      typeof nearest === "string"
        ? splitWords(nearest)
        : holders.reverse().flatMap((holder) => holder.strings(name) ?? []);
    return [...written, ...splitWords(this.variable(key) ?? "")];
  }

  /** Lists the table of that name in each file that has it, the winning one first. */
  tables(key: readonly string[]): TableReader[] {
    return key.reduce((tables, part) => tables.flatMap((table) => table.table(part) ?? []), [...this.layers]);
  }

  keys(key: readonly string[]): string[] {
    return [...new Set(this.tables(key).flatMap((table) => table.keys()))];
  }

  placeOf(key: ConfigKey): KeyPlace | undefined {
    return this.variable(key) === undefined ? this.holders(key)[0]?.placeOf(nameIn(key)) : undefined;
  }

  registry(name: string): RegistrySource | undefined {
    if (name === "crates-io") return CRATES_IO;
    const key = ["registries", name, "index"] as const;
    const index = this.string(key);
    return index === undefined ? undefined : registrySource(indexAt(this.baseOf(key), index));
  }

  private baseOf(key: ConfigKey): string {
    const file = this.definitions(key)[0]?.file;
    return file ? baseDirectoryOf(file) : this.environment.cwd;
  }

  private holders(key: ConfigKey): TableReader[] {
    return this.tables(key.slice(0, -1)).filter((table) => table.get(nameIn(key)) !== undefined);
  }

  private variable(key: ConfigKey, pattern?: RegExp, expected?: string): string | undefined {
    const name = variableFor(key);
    const value = this.environment.variables[name];
    if (value === undefined || !pattern || pattern.test(value)) return value;
    throw new Failure(`the environment variable ${name} must be ${expected}, not '${value}'`, {
      remedy: "correct or unset it",
    });
  }
}

export function variableFor(key: readonly string[]): string {
  return `CARGO_${key.join("_").replace(/[-.]/g, "_").toUpperCase()}`;
}

/** An address of the form `file:PATH` is relative to `base`. */
export function indexAt(base: string, address: string): string {
  if (!/^file:/i.test(address)) return address;
  const from = pathToFileURL(join(base, sep)).href;
  return URL.canParse(address, from) ? new URL(address, from).href : address;
}

/** A program with a path is relative to `base`. A bare name is left for the system to find. */
export function programAt(base: string, program: string): string {
  return program.includes("/") || program.includes(sep) ? resolve(base, program) : program;
}

function nameIn(key: ConfigKey): string {
  return key.at(-1) ?? "";
}

export function splitWords(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}
