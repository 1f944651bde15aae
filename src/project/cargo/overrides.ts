import { dirname, resolve } from "node:path";
import { type KeyPlace, placeBelow } from "../../base/place.ts";
import { baseDirectoryOf, type CargoConfig } from "./config.ts";
import { readDependency } from "./dependency.ts";
import type { Fields } from "./fields.ts";
import type { Dependency } from "./package.ts";
import { type PackageIdSpec, tryParsePackageIdSpec } from "./package-id-spec.ts";
import { CRATES_IO_INDEX, canonicalUrl, isCratesIoIndex, type Source } from "./source.ts";

/** An entry of `[patch]`, in the workspace's manifest or in Cargo's config. */
export interface Patch {
  readonly place: KeyPlace;
  /** The canonical URL of the source that is patched; compare it with `patchUrlOf`. */
  readonly patchedUrl: string;
  /** What takes its place. */
  readonly dependency: Dependency;
  /** The entry as written, unless it is a plain version. */
  readonly entry: Fields | undefined;
  /** Where its relative paths start. */
  readonly directory: string;
  /** The entry with the same key that Cargo uses in place of this one. */
  readonly overriddenBy: Patch | undefined;
}

/** An entry of `[replace]`. */
export interface Replacement {
  readonly place: KeyPlace;
  readonly replaced: PackageIdSpec;
  readonly dependency: Dependency;
}

/** An entry of `paths` in Cargo's config. */
export interface PathOverride {
  readonly place: KeyPlace;
  readonly directory: string;
}

export interface Overrides {
  readonly patches: readonly Patch[];
  readonly replacements: readonly Replacement[];
  readonly paths: readonly PathOverride[];
}

export function readOverrides(rootManifest: Fields, config: CargoConfig): Overrides {
  const directory = dirname(rootManifest.place.file.path);
  const layers = config.tables([]);
  const patches: Patch[] = [];
  for (const layer of layers) addPatches(patches, layer, baseDirectoryOf(layer), config);
  addPatches(patches, rootManifest, directory, config);
  return { patches, replacements: readReplacements(rootManifest, directory, config), paths: layers.flatMap(readPaths) };
}

/** A patch applies to a URL, whatever the git reference. */
export function patchUrlOf(source: Source): string {
  if (source.kind === "registry" && source.isCratesIo) return CRATES_IO_INDEX;
  return patchUrl(source.kind === "path" ? source.id.slice("path+".length) : source.url);
}

function patchUrl(address: string): string {
  return isCratesIoIndex(address) ? CRATES_IO_INDEX : canonicalUrl(address.replace(/^sparse\+/, ""));
}

/** Files come in order of precedence, so an entry already in `patches` wins. */
function addPatches(patches: Patch[], document: Fields, directory: string, config: CargoConfig): void {
  const sources = document.table("patch");
  for (const name of sources?.keys() ?? []) {
    const table = sources?.table(name);
    if (!sources || !table) continue;
    const address = URL.canParse(name) ? name : config.registry(name)?.url;
    if (address === undefined) throw sources.invalid(name, "is neither a URL nor a configured registry");
    const patchedUrl = patchUrl(address);
    for (const key of table.keys()) {
      patches.push({
        place: table.placeOf(key),
        patchedUrl,
        dependency: readDependency(table, key, { directory, config }),
        entry: typeof table.get(key) === "string" ? undefined : table.table(key),
        directory,
        overriddenBy: patches.find((other) => other.patchedUrl === patchedUrl && other.dependency.key === key),
      });
    }
  }
}

function readReplacements(document: Fields, directory: string, config: CargoConfig): Replacement[] {
  const table = document.table("replace");
  if (!table) return [];
  return table.keys().map((key) => {
    const replaced = tryParsePackageIdSpec(key);
    if (replaced?.version === undefined) throw table.invalid(key, "does not name a version", 'write "name:1.2.3"');
    const dependency = { ...readDependency(table, key, { directory, config }), name: replaced.name };
    return { place: table.placeOf(key), replaced: { ...replaced, url: replaced.url ?? CRATES_IO_INDEX }, dependency };
  });
}

function readPaths(layer: Fields): PathOverride[] {
  return (layer.strings("paths") ?? []).map((path, index) => ({
    place: placeBelow(layer.place, "paths", index),
    directory: resolve(baseDirectoryOf(layer), path),
  }));
}
