import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stringify } from "smol-toml";
import type { Environment } from "../../base/environment.ts";
import { isTable, type TomlTable } from "../../base/toml/parse.ts";
import type { TableReader } from "../../base/toml/table-reader.ts";
import { isStringList } from "../../base/toml/value-types.ts";
import { baseDirectoryOf, indexAt, programAt, splitWords, variableFor } from "./config.ts";

/** A filter gives the value to write, or undefined to leave it out. Dots within one name of the key become `_`. */
export type SettingFilter = (layer: TableReader, key: string, value: unknown) => unknown;

const PATH =
  /^(?:paths|source\.[^.]*\.(?:directory|local-registry)|patch\..*\.path|http\.(?:proxy-)?cainfo|resolver\.lockfile-path|path-bases\..*)$/;
const INDEX = /^registries\.[^.]*\.index$/;
const COMMAND = /^(?:(?:registry|registries\.[^.]*)\.credential-provider|credential-alias\..*)$/;
const COMMANDS = "registry.global-credential-providers";
/** No variable can set the first three of these keys, and a variable only adds to the last. */
const KEPT_BESIDE_VARIABLE = /^(?:source|patch|paths|registry\.global-credential-providers)\b/;

export function isProviderKey(key: string): boolean {
  return key === COMMANDS || COMMAND.test(key);
}

/**
 * Writes some settings of each config file into `directory`, for a Cargo that runs elsewhere, and gives the flags that
 * name the copies. `layers` has the winning file first.
 */
export function configFlags(
  environment: Environment,
  layers: readonly TableReader[],
  select: SettingFilter,
  directory: string,
): string[] {
  return layers.toReversed().flatMap((layer, index) => {
    const copy = (table: TomlTable, parents: readonly string[]): TomlTable =>
      Object.fromEntries(
        Object.entries(table).flatMap(([name, value]): [string, unknown][] => {
          const parts = [...parents, name];
          if (isTable(value)) {
            const inner = copy(value, parts);
            return Object.keys(inner).length > 0 ? [[name, inner]] : [];
          }
          const key = parts.map((part) => part.replaceAll(".", "_")).join(".");
          const selected = select(layer, key, value);
          if (selected === undefined) return [];
          // A flag would outrank the variable, which outranks the file.
          const isOverridden =
            !KEPT_BESIDE_VARIABLE.test(key) && environment.variables[variableFor(parts)] !== undefined;
          return isOverridden ? [] : [[name, anchored(key, selected, baseDirectoryOf(layer))]];
        }),
      );
    const path = join(directory, `config-${index}.toml`);
    writeFileSync(path, stringify(copy(layer.values, [])), { mode: 0o600 });
    return ["--config", path];
  });
}

/** Spells a command so that it names the same program from any directory. */
export function commandAt(base: string, [program = "", ...args]: readonly string[]): string[] {
  return [programAt(base, program), ...args];
}

/** Makes the relative paths in a value absolute. */
function anchored(key: string, value: unknown, base: string): unknown {
  const command = (words: readonly string[]): string[] => commandAt(base, words);
  if (typeof value === "string") {
    if (PATH.test(key)) return resolve(base, value);
    if (INDEX.test(key)) return indexAt(base, value);
    return COMMAND.test(key) ? command(splitWords(value)).join(" ") : value;
  }
  if (!isStringList(value)) return value;
  if (PATH.test(key)) return value.map((path) => resolve(base, path));
  if (key === COMMANDS) return value.map((text) => command(splitWords(text)).join(" "));
  return COMMAND.test(key) ? command(value) : value;
}
