import { dirname, resolve } from "node:path";
import { type KeyPlace, placeBelow } from "../../base/place.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import { baseDirectoryOf, type CargoConfig } from "./config.ts";
import { readDependency } from "./dependency.ts";
import type { Dependency } from "./package.ts";
import { type PackageIdSpec, tryParsePackageIdSpec } from "./package-id-spec.ts";
import { CRATES_IO_INDEX, canonicalUrl, indexUrlOf, type Source } from "./source.ts";

/** A patch comes from the workspace's manifest or from Cargo's config. */
export interface Patch {
  readonly place: KeyPlace;
  /** This is the canonical URL of the patched source. Compare it with `patchUrlOf`. */
  readonly patchedUrl: string;
  /** This dependency takes the place of the patched package. */
  readonly dependency: Dependency;
  /** This is absent if the entry is a plain version. */
  readonly entry: TableReader | undefined;
  /** The entry's relative paths start here. */
  readonly directory: string;
  /** Cargo uses that entry, which has the same key, in place of this one. */
  readonly overriddenBy: Patch | undefined;
}

/** A replacement is an entry of `[replace]`. */
export interface Replacement {
  readonly place: KeyPlace;
  readonly replaced: PackageIdSpec;
  readonly dependency: Dependency;
}

/** A path override is an entry of `paths` in Cargo's config. */
export interface PathOverride {
  readonly place: KeyPlace;
  readonly directory: string;
}

export interface Overrides {
  readonly patches: readonly Patch[];
  readonly replacements: readonly Replacement[];
  readonly paths: readonly PathOverride[];
}

export function readOverrides(rootManifest: TableReader, config: CargoConfig): Overrides {
  const directory = dirname(rootManifest.place.file.path);
  const layers = config.tables([]);
  const patches: Patch[] = [];
  const inConfig = layers.flatMap((layer) => writtenPatches(layer, baseDirectoryOf(layer)));
  addPatches(patches, layers, mergeEntries(inConfig), config);
  addPatches(patches, [rootManifest], writtenPatches(rootManifest, directory), config);
  // Cargo puts the `paths` of farther files first, and the first override wins.
  const paths = layers.toReversed().flatMap(readPaths);
  return { patches, replacements: readReplacements(rootManifest, directory, config), paths };
}

/** A patch applies to a URL, whatever the git reference. */
export function patchUrlOf(source: Source): string {
  if (source.kind === "registry") return canonicalUrl(indexUrlOf(source));
  return canonicalUrl(source.kind === "path" ? source.id.slice("path+".length) : source.url);
}

/** This is the entry `key` of the table `[patch.name]`. */
interface WrittenPatch {
  readonly name: string;
  readonly table: TableReader;
  readonly key: string;
  readonly directory: string;
}

function writtenPatches(document: TableReader, directory: string): WrittenPatch[] {
  const sources = document.table("patch");
  if (!sources) return [];
  return sources.keys().flatMap((name) => {
    const table = sources.table(name);
    return table ? table.keys().map((key) => ({ name, table, key, directory })) : [];
  });
}

function entryOf({ table, key }: WrittenPatch): TableReader | undefined {
  return typeof table.get(key) === "string" ? undefined : table.table(key);
}

/** Cargo merges the keys of one entry over its config files. An entry that adds no key stays apart, to be overridden. */
function mergeEntries(written: readonly WrittenPatch[]): WrittenPatch[] {
  const merged: WrittenPatch[] = [];
  for (const farther of written) {
    const nearer = merged.find(({ name, key }) => name === farther.name && key === farther.key);
    const [own, more] = [nearer && entryOf(nearer), entryOf(farther)];
    if (!nearer || !own || !more || more.keys().every((key) => own.get(key) !== undefined)) {
      merged.push(farther);
      continue;
    }
    // A path starts from the file that gives it.
    const locates = (entry: TableReader): boolean => (entry.get("path") ?? entry.get("git")) !== undefined;
    const home = !locates(own) && locates(more) ? farther : nearer;
    const table = new TableReader({ [home.key]: { ...more.values, ...own.values } }, home.table.place);
    merged[merged.indexOf(nearer)] = { ...home, table };
  }
  return merged;
}

/**
 * Entries come in order of precedence, so one that is in `patches` already wins. Where two tables name one address, as
 * `crates-io` and its URL do, the one whose name sorts last takes the place of the whole other.
 */
function addPatches(
  patches: Patch[],
  documents: readonly TableReader[],
  written: readonly WrittenPatch[],
  config: CargoConfig,
): void {
  const addresses = new Map(
    documents
      .flatMap((document) => document.table("patch") ?? [])
      .flatMap((sources) => sources.keys().map((name) => [name, addressOf(sources, name, config)] as const)),
  );
  const winners = new Map([...addresses.keys()].sort().map((name) => [addresses.get(name), name]));
  const isInWinner = ({ name }: WrittenPatch): boolean => winners.get(addresses.get(name)) === name;
  for (const each of [...written.filter(isInWinner), ...written.filter((other) => !isInWinner(other))]) {
    const { name, table, key, directory } = each;
    const patchedUrl = canonicalUrl(addresses.get(name) ?? name);
    const rivals = patches.filter((other) => other.patchedUrl === patchedUrl && !other.overriddenBy);
    const overriddenBy =
      rivals.find((other) => other.dependency.key === key) ?? (isInWinner(each) ? undefined : rivals.at(-1));
    // An empty table has replaced the entry.
    if (!overriddenBy && !isInWinner(each)) continue;
    patches.push({
      place: table.placeOf(key),
      patchedUrl,
      dependency: readDependency(table, key, { directory, config }),
      entry: entryOf(each),
      directory,
      overriddenBy,
    });
  }
}

function addressOf(sources: TableReader, name: string, config: CargoConfig): string {
  const address = URL.canParse(name) ? new URL(name).href : config.registry(name)?.id.replace(/^registry\+/, "");
  if (address === undefined) throw sources.invalid(name, "is neither a URL nor a configured registry");
  return address;
}

function readReplacements(document: TableReader, directory: string, config: CargoConfig): Replacement[] {
  const table = document.table("replace");
  if (!table) return [];
  return table.keys().map((key) => {
    const replaced = tryParsePackageIdSpec(key);
    if (replaced?.version === undefined) throw table.invalid(key, "does not name a version", 'write "name:1.2.3"');
    const dependency = { ...readDependency(table, key, { directory, config }), name: replaced.name };
    return { place: table.placeOf(key), replaced: { ...replaced, url: replaced.url ?? CRATES_IO_INDEX }, dependency };
  });
}

function readPaths(layer: TableReader): PathOverride[] {
  return (layer.strings("paths") ?? []).map((path, index) => ({
    place: placeBelow(layer.place, "paths", index),
    directory: resolve(baseDirectoryOf(layer), path),
  }));
}
