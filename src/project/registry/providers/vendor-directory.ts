import { existsSync, opendirSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { readTextFileIfPresent } from "../../../base/files/read.ts";
import { tryParseJsonObject } from "../../../base/toml/value-types.ts";
import { ManifestReader } from "../../cargo/manifest-reader.ts";
import type { Manifest, Package } from "../../cargo/package.ts";
import type { StoreContext } from "../context.ts";
import type { CrateFiles } from "../crate-store.ts";
import { checksumMismatch } from "../index/records.ts";
import { stemOf } from "./archive-provider.ts";
import { DirectoryProvider, type Eventually, type Provider } from "./provider.ts";

const REVENDOR = "run `cargo vendor` to bring the directory in line with Cargo.lock";

/** Reads what `cargo vendor` writes. People edit it, so it is read anew in every run. */
export class VendorDirectory extends DirectoryProvider {
  private readonly environment: Environment;
  private readonly directory: string;
  private readonly upstream: () => Provider;
  private readonly reader: ManifestReader;
  private readonly verified = new Set<Manifest>();
  private byStem: ReadonlyMap<string, Manifest> | undefined;

  /** `upstream` has the files of versions that are not vendored, such as an older one to compare with. */
  constructor(context: StoreContext, directory: string, upstream: () => Provider) {
    super();
    this.environment = context.environment;
    this.directory = directory;
    this.upstream = upstream;
    this.reader = new ManifestReader(context.cargoConfig);
  }

  manifest(wanted: Package): Manifest {
    const manifest = this.find(wanted);
    if (!manifest) {
      const other = this.manifestIn(stemOf(wanted)) ?? this.manifestIn(wanted.name);
      const problem = existsSync(this.directory) ? `has no ${wanted.name} ${wanted.version}` : "does not exist";
      throw new Failure(`the vendor directory ${this.directory} ${problem}`, {
        notes: other ? [`${other.file.path} describes ${other.name} ${other.version}`] : [],
        remedy: REVENDOR,
      });
    }
    if (!this.verified.has(manifest)) verifyChecksum(wanted, manifest.directory);
    this.verified.add(manifest);
    return manifest;
  }

  override files(wanted: Package): Eventually<CrateFiles> {
    return this.find(wanted) ? super.files(wanted) : this.upstream().files(wanted);
  }

  private find(wanted: Package): Manifest | undefined {
    this.byStem ??= this.readAll();
    return this.byStem.get(stemOf(wanted));
  }

  /** Folders may have any name. Of two with the same package, Cargo builds the one that the system lists last. */
  private readAll(): Map<string, Manifest> {
    const byStem = new Map<string, Manifest>();
    for (const folder of namesAsListed(this.directory)) {
      const manifest = folder.startsWith(".") ? undefined : this.manifestIn(folder);
      if (!manifest) continue;
      const stem = `${manifest.name}-${manifest.version}`;
      const twin = byStem.get(stem)?.directory;
      if (twin !== undefined) {
        const problem = `${twin} and ${manifest.directory} both hold ${manifest.name} ${manifest.version}`;
        this.environment.log("warn", `${problem}; Cargo builds the second here, but may build the first elsewhere`);
      }
      byStem.set(stem, manifest);
    }
    return byStem;
  }

  private manifestIn(folder: string): Manifest | undefined {
    const directory = join(this.directory, folder);
    return this.reader.hasPackageAt(directory) ? this.reader.packageAt(directory) : undefined;
  }
}

/** Unlike `readdirSync`, this does not sort. */
function namesAsListed(directory: string): string[] {
  const names: string[] = [];
  try {
    const listing = opendirSync(directory, { bufferSize: 1024 });
    for (let entry = listing.readSync(); entry; entry = listing.readSync()) names.push(entry.name);
    listing.closeSync();
  } catch {
    // The caller reports the crate that it misses.
  }
  return names;
}

function verifyChecksum(wanted: Package, directory: string): void {
  const path = join(directory, ".cargo-checksum.json");
  const text = readTextFileIfPresent(path)?.text;
  const recorded = tryParseJsonObject(text ?? "");
  if (!recorded) {
    throw new Failure(`${path} ${text === undefined ? "does not exist" : "is not valid JSON"}`, { remedy: REVENDOR });
  }
  if (wanted.checksum !== undefined && recorded.package !== wanted.checksum) {
    throw checksumMismatch(wanted, path, typeof recorded.package === "string" ? recorded.package : "none");
  }
}
