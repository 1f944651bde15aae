import { dirname, join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { ancestors } from "../../base/files/paths.ts";
import { probeTextFile, readTextFile } from "../../base/files/read.ts";
import type { TextFile } from "../../base/place.ts";
import { TableReader } from "../../base/toml/table-reader.ts";

/** The file that takes precedence comes first. */
export function readConfigFiles(directory: string, cargoHome: string): TableReader[] {
  const folders = new Set([...ancestors(directory).map((parent) => join(parent, ".cargo")), cargoHome]);
  return [...folders].flatMap((folder) => {
    const file = probeTextFile(join(folder, "config")) ?? probeTextFile(join(folder, "config.toml"));
    return file ? withIncludes(file, new Set()) : [];
  });
}

/** As in Cargo, a config file reaches each file only once, which also bounds the work. */
function withIncludes(file: TextFile, seen: Set<string>): TableReader[] {
  const layer = parseLayer(file);
  seen.add(file.path);
  const included = includesOf(layer).flatMap(({ path, optional }) => {
    const target = resolve(dirname(file.path), path);
    if (seen.has(target)) throw layer.invalid("include", `leads back to ${target}`, "include each file only once");
    const next = optional ? probeTextFile(target) : readTextFile(target);
    return next ? [withIncludes(next, seen)] : [];
  });
  return [layer, ...included.reverse().flat()];
}

/** A syntax error is shown with its lines, unless one of them could hold a token. */
function parseLayer(file: TextFile): TableReader {
  try {
    return TableReader.of(file);
  } catch (error) {
    if (!(error instanceof Failure) || !/token|secret-key/.test(file.text)) throw error;
    throw new Failure(error.message, { remedy: error.remedy });
  }
}

function includesOf(layer: TableReader): { path: string; optional: boolean }[] {
  return [layer.get("include") ?? []].flat().map((entry: unknown) => {
    if (typeof entry === "string") return { path: entry, optional: false };
    const table = new TableReader({ include: entry }, layer.place).table("include");
    return { path: table?.requiredString("path") ?? "", optional: table?.boolean("optional") ?? false };
  });
}

/** Reads the file that `cargo login` writes. It wins over the config files, but only where a login is needed. */
export function readCredentials(home: string): TableReader | undefined {
  const file = probeTextFile(join(home, "credentials")) ?? probeTextFile(join(home, "credentials.toml"));
  if (!file) return undefined;
  try {
    const credentials = TableReader.of(file);
    credentials.table("registry");
    const registries = credentials.table("registries");
    for (const name of registries?.keys() ?? []) registries?.table(name);
    // Early versions of Cargo wrote the token of crates.io at the top.
    return new TableReader({ registry: { token: credentials.get("token") }, ...credentials.values }, credentials.place);
  } catch {
    // The usual message would quote the line, and the token with it.
    throw new Failure(`${file.path} is not a valid credentials file`, {
      remedy: "correct it, or write it anew with `cargo login`",
    });
  }
}
