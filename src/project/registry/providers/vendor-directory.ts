import { existsSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { namesIn } from "../../../base/files/directory-names.ts";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { ManifestReader } from "../../cargo/manifest-reader.ts";
import type { Manifest, Package } from "../../cargo/package.ts";
import type { StoreContext } from "../context.ts";
import type { CrateFiles } from "../crate-store.ts";
import { checksumMismatch } from "../index/records.ts";
import { stemOf } from "./archive-provider.ts";
import { DirectoryProvider } from "./directory-provider.ts";
import type { Eventually, Provider } from "./provider.ts";

const REVENDOR = "run `cargo vendor` to bring the directory in line with Cargo.lock";

/** What `cargo vendor` writes. People edit it, so it is read anew in every run. */
export class VendorDirectory extends DirectoryProvider {
  private readonly directory: string;
  private readonly upstream: () => Provider;
  private readonly reader: ManifestReader;
  private readonly verified = new Set<Manifest>();
  private folders: ReadonlySet<string> | undefined;
  private byStem: ReadonlyMap<string, Manifest> | undefined;

  /** `upstream` has the files of versions that are not vendored, such as an older one to compare with. */
  constructor(context: StoreContext, directory: string, upstream: () => Provider) {
    super();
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

  /** Folders may have any name, but nearly always have one of two. */
  private find(wanted: Package): Manifest | undefined {
    this.folders ??= new Set(namesIn(this.directory).filter((name) => !name.startsWith(".")));
    for (const folder of [stemOf(wanted), wanted.name]) {
      const manifest = this.folders.has(folder) ? this.manifestIn(folder) : undefined;
      if (manifest?.name === wanted.name && manifest.version === wanted.version) return manifest;
    }
    this.byStem ??= new Map(
      [...this.folders]
        .flatMap((folder) => this.manifestIn(folder) ?? [])
        .map((manifest) => [`${manifest.name}-${manifest.version}`, manifest]),
    );
    return this.byStem.get(stemOf(wanted));
  }

  private manifestIn(folder: string): Manifest | undefined {
    const directory = join(this.directory, folder);
    return this.reader.hasPackageAt(directory) ? this.reader.packageAt(directory) : undefined;
  }
}

function verifyChecksum(wanted: Package, directory: string): void {
  const path = join(directory, ".cargo-checksum.json");
  const text = readTextFileIfPresent(path)?.text;
  const recorded = text === undefined ? undefined : parseJson(text);
  if (!isTable(recorded)) {
    throw new Failure(`${path} ${text === undefined ? "does not exist" : "is not valid JSON"}`, { remedy: REVENDOR });
  }
  if (wanted.checksum !== undefined && recorded.package !== wanted.checksum) {
    throw checksumMismatch(wanted, path, typeof recorded.package === "string" ? recorded.package : "none");
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
