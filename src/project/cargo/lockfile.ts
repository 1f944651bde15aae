import { basename } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { KeyPlace, TextFile } from "../../base/place.ts";
import { parseToml, type TomlTable } from "../../base/toml/parse.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import type { CargoConfig } from "./config.ts";
import { type GitSource, isSameSourceId, type RegistrySource, tryParseSource } from "./source.ts";
import { tryParseVersion } from "./version.ts";

export interface LockedPackage {
  readonly name: string;
  readonly version: string;
  /** A path package has no source. */
  readonly source: RegistrySource | GitSource | undefined;
  readonly checksum: string | undefined;
  readonly dependencies: readonly LockedPackage[];
  /** `[replace]` puts this package in its place. */
  readonly replacement: LockedPackage | undefined;
  readonly place: KeyPlace;
}

export interface Lockfile {
  readonly file: TextFile;
  readonly packages: readonly LockedPackage[];
  readonly unusedPatches: readonly LockedPackage[];
}

type MutablePackage = { -readonly [Key in keyof LockedPackage]: LockedPackage[Key] };

const NEWEST_VERSION = 4;
const RESTORE = "restore the file from version control, or run `cargo generate-lockfile`";

/** A bad merge can leave a reference to a version that has been replaced. `mendsMerges` lets it mean a namesake. */
export function parseLockfile(file: TextFile, { mendsMerges = false } = {}): Lockfile {
  const document = new TableReader(parseCargoLayout(file.text) ?? parseToml(file), { file, keyPath: [] });
  const version = document.integer("version") ?? 1;
  if (version < 1 || version > NEWEST_VERSION) {
    throw document.invalid(
      "version",
      `is ${version}, and this release reads lockfile versions 1 to ${NEWEST_VERSION}`,
      "upgrade deny, or write the lockfile with an older Cargo",
    );
  }
  const oldRoot = document.table("root");
  const tables = [...document.tables("package"), ...(oldRoot ? [oldRoot] : [])];
  const metadata = document.table("metadata");
  const entries = tables.map((table) => ({ table, entry: readEntry(table, metadata) }));
  const byName = new Map<string, MutablePackage[]>();
  for (const { entry } of entries) register(byName, entry);
  for (const { table, entry } of entries) {
    const replace = table.string("replace");
    entry.dependencies = (table.strings("dependencies") ?? []).map((id) =>
      findEntry(id, byName, table, "dependencies", mendsMerges),
    );
    entry.replacement = replace === undefined ? undefined : findEntry(replace, byName, table, "replace");
  }
  const unusedPatches = document.table("patch")?.tables("unused") ?? [];
  return {
    file,
    packages: entries.map(({ entry }) => entry),
    unusedPatches: unusedPatches.map((table) => readEntry(table, metadata)),
  };
}

function readEntry(table: TableReader, metadata: TableReader | undefined): MutablePackage {
  const name = table.string("name");
  const version = table.string("version");
  if (name === undefined || version === undefined) {
    throw new Failure(`${table.place.file.path} is cut short or damaged: a package lacks its name or version`, {
      place: table.place,
      remedy: RESTORE,
    });
  }
  // The name and the version end up in paths and URLs.
  if (!/^(?:[\w-]|[^\0-\x9f])+$/.test(name)) throw table.invalid("name", `is not a package name: '${name}'`, RESTORE);
  if (!tryParseVersion(version)) throw table.invalid("version", `is not a version: '${version}'`, RESTORE);
  const sourceId = table.string("source");
  const source = sourceId === undefined ? undefined : tryParseSource(sourceId);
  if (sourceId !== undefined && !source) throw table.invalid("source", `is not a source: '${sourceId}'`, RESTORE);
  const checksum = table.string("checksum") ?? metadata?.string(`checksum ${name} ${version} (${sourceId})`);
  return {
    name,
    version,
    source,
    checksum: checksum === "<none>" ? undefined : checksum,
    dependencies: [],
    replacement: undefined,
    place: table.place,
  };
}

function register(byName: Map<string, MutablePackage[]>, entry: MutablePackage): void {
  const namesakes = byName.get(entry.name);
  if (!namesakes) byName.set(entry.name, [entry]);
  else if (!namesakes.some(({ version, source }) => version === entry.version && source?.id === entry.source?.id)) {
    namesakes.push(entry);
  } else {
    throw new Failure(`${entry.place.file.path} lists ${entry.name} ${entry.version} twice`, {
      place: entry.place,
      remedy: RESTORE,
    });
  }
}

/** `id` is `name`, `name version` or `name version (source)`: as much as it takes to tell the entries apart. */
function findEntry(
  id: string,
  byName: ReadonlyMap<string, MutablePackage[]>,
  table: TableReader,
  key: string,
  mendsMerges = false,
): MutablePackage {
  const namesakes = byName.get(id);
  if (namesakes?.length === 1 && namesakes[0]) return namesakes[0];
  const [name = "", version, sourceId] = id.split(" ");
  let candidates = byName.get(name) ?? [];
  if (version !== undefined) candidates = candidates.filter((entry) => entry.version === version);
  if (sourceId !== undefined) {
    const wanted = tryParseSource(sourceId.slice(1, -1));
    candidates = candidates.filter(({ source }) => source && wanted && isSameSourceId(source, wanted));
  } else if (version !== undefined && candidates.length > 1) {
    candidates = candidates.filter(({ source }) => source === undefined);
  }
  const [entry] = candidates;
  if (entry && candidates.length === 1) return entry;
  const namesake = mendsMerges ? byName.get(name)?.at(-1) : undefined;
  if (namesake) return namesake;
  const problem = entry ? "it lists more than once" : "it does not list";
  throw new Failure(`${table.place.file.path} is cut short or damaged: it refers to '${id}', which ${problem}`, {
    place: table.placeOf(key),
    remedy: RESTORE,
  });
}

const TEXT = '[^"\\\\\\0-\\x1f\\x7f]*';
const HEADER = /^(?:#[ -~]*\n)*(?:version = (\d)\n)?/;
const PACKAGE = new RegExp(
  `\\n*\\[\\[package\\]\\]\\nname = "(${TEXT})"\\nversion = "(${TEXT})"\\n(?:source = "(${TEXT})"\\n)?` +
    `(?:checksum = "(${TEXT})"\\n)?(?:dependencies = \\[\\n((?: "${TEXT}",\\n)+)\\]\\n)?`,
  "y",
);

/**
 * Reads a lockfile that is laid out exactly as Cargo writes one, five times faster than a TOML parser does. The result
 * is undefined for any other text.
 */
export function parseCargoLayout(original: string): TomlTable | undefined {
  const text = original.includes("\r") ? original.replaceAll("\r\n", "\n") : original;
  const [header = "", version] = HEADER.exec(text) ?? [];
  const packages: TomlTable[] = [];
  PACKAGE.lastIndex = header.length;
  while (PACKAGE.lastIndex < text.length) {
    const match = PACKAGE.exec(text);
    if (!match) return undefined;
    const dependencies = match[5]?.slice(2, -3).split('",\n "');
    packages.push({ name: match[1], version: match[2], source: match[3], checksum: match[4], dependencies });
  }
  return { version: version === undefined ? undefined : Number(version), package: packages };
}

export const LOCKFILE = "Cargo.lock";

const KEY = ["resolver", "lockfile-path"] as const;

/** Gives the absolute path that `resolver.lockfile-path` names. */
export function configuredLockfilePath(config: CargoConfig): string | undefined {
  const path = config.path(KEY);
  if (path === undefined || basename(path) === LOCKFILE) return path;
  throw new Failure(`resolver.lockfile-path must lead to a file named ${LOCKFILE}, not to ${path}`, {
    place: config.placeOf(KEY),
    remedy: "correct it in Cargo's config, or in CARGO_RESOLVER_LOCKFILE_PATH",
  });
}

/** Makes Cargo and this program use that lockfile, whatever the config files say. */
export function withLockfileAt(environment: Environment, path: string): Environment {
  return { ...environment, variables: { ...environment.variables, CARGO_RESOLVER_LOCKFILE_PATH: path } };
}
