import { BUILD_ID, type Cache } from "../../../base/cache/cache.ts";
import { nameFor } from "../../../base/cache/digest.ts";
import type { KeyPath, TextFile } from "../../../base/place.ts";
import type { AuditsFile, ByCrate, Imported, Store, StoreEntry } from "./model.ts";

/** These two large files change less often than they are read. */
type Parsed = Pick<Store, "audits" | "imported">;
type Files = Readonly<Record<keyof Parsed, TextFile>>;

/** JSON holds a map as a list of pairs. */
type Packed<T> = {
  readonly [Key in keyof T]: T[Key] extends ReadonlyMap<string, infer Value>
    ? readonly (readonly [string, Value extends AuditsFile ? Packed<Value> : Value])[]
    : never;
};

const FOLDER = "vet/stores";

/**
 * Caches the parsed audits.toml and imports.lock with their whole text, which is compared before use. Only files in the
 * standard layout belong here.
 */
export class ParseCache {
  private readonly cache: Cache;
  private readonly name: string;

  constructor(cache: Cache, workspaceDirectory: string) {
    this.cache = cache;
    this.name = `${FOLDER}/${nameFor(workspaceDirectory)}`;
  }

  recall(files: Files): Parsed | undefined {
    const stored = this.cache.read(this.name);
    const texts = textsOf(files);
    if (!stored?.subarray(0, texts.length).equals(texts)) return undefined;
    const packed: { audits: Packed<AuditsFile>; imported: Packed<Imported> } = JSON.parse(
      stored.toString("utf8", texts.length),
    );
    const { unpublished, publications, audits } = packed.imported;
    return {
      audits: unpackAudits(packed.audits, files.audits, []),
      imported: {
        unpublished: unpackEntries(unpublished, files.imported, ["unpublished"]),
        publications: unpackEntries(publications, files.imported, ["publisher"]),
        audits: new Map(audits.map(([name, file]) => [name, unpackAudits(file, files.imported, ["audits", name])])),
      },
    };
  }

  remember(files: Files, { audits, imported }: Parsed): void {
    const json = JSON.stringify({ audits, imported }, (key, value: unknown) =>
      key === "place" ? undefined : value instanceof Map ? [...value] : value,
    );
    this.cache.write(this.name, Buffer.concat([textsOf(files), Buffer.from(json)]));
  }
}

function textsOf({ audits, imported }: Files): Buffer {
  return Buffer.from(`${BUILD_ID} ${audits.text.length} ${imported.text.length} ${audits.text}${imported.text}`);
}

function unpackAudits(packed: Packed<AuditsFile>, file: TextFile, path: KeyPath): AuditsFile {
  return {
    criteria: new Map(packed.criteria.map(([name, entry]) => [name, placed(entry, file, [...path, "criteria", name])])),
    wildcardAudits: unpackEntries(packed.wildcardAudits, file, [...path, "wildcard-audits"]),
    audits: unpackEntries(packed.audits, file, [...path, "audits"]),
    trusted: unpackEntries(packed.trusted, file, [...path, "trusted"]),
  };
}

function unpackEntries<T extends StoreEntry>(
  pairs: readonly (readonly [string, readonly T[]])[],
  file: TextFile,
  path: KeyPath,
): ByCrate<T> {
  const entries = new Map(pairs);
  entries.forEach((list, name) => {
    list.forEach((entry, index) => void placed(entry, file, path.concat(name, index)));
  });
  return entries;
}

function placed<T extends StoreEntry>(entry: T, file: TextFile, keyPath: KeyPath): T {
  return Object.assign(entry, { place: { file, keyPath } });
}
