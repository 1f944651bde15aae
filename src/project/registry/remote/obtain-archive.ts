import { Failure } from "../../../base/failure.ts";
import { MAX_DOWNLOAD_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent } from "../../../base/files/read.ts";
import { sha256Of } from "../../../base/sha256.ts";
import type { Package } from "../../cargo/package.ts";
import { NotDownloaded } from "../batches.ts";
import type { Archive } from "../contents/archive-files.ts";
import type { StoreContext } from "../context.ts";
import { checksumMismatch } from "../index/records.ts";
import type { RemoteIndex } from "../index/remote-index.ts";
import { stemOf } from "../providers/archive-provider.ts";

export interface ArchivePlaces {
  /** This is its name in our cache. */
  readonly ownName: string;
  readonly cargoPaths: readonly string[];
}

/** Gets the archive with the package's checksum from our cache, from one of Cargo's folders, or by download. */
export async function obtainArchive(
  { cache, downloads, network, batches }: StoreContext,
  index: RemoteIndex,
  { ownName, cargoPaths }: ArchivePlaces,
  wanted: Package & { readonly checksum: string },
): Promise<Archive> {
  const { name, version, checksum } = wanted;
  const fileName = `${stemOf(wanted)}.crate`;
  const location = cache.pathOf(ownName) ?? fileName;
  const own = cache.readRaw(ownName);
  if (own) downloads.note(ownName);
  if (own && sha256Of(own) === checksum) return onDisk(location, own, wanted);
  const damaged = own ? [location] : [];
  for (const path of cargoPaths) {
    const bytes = readBytesIfPresent(path, MAX_DOWNLOAD_BYTES);
    if (bytes && sha256Of(bytes) === checksum) return onDisk(path, bytes, wanted);
    if (bytes) damaged.push(path);
  }
  if (network.offline) {
    const notes = damaged.map((path) => `${path} does not have the checksum in Cargo.lock, so it was not used`);
    throw new NotDownloaded(`${name} ${version}`, notes);
  }
  batches.announce("Downloading crates");
  const { bytes, from } = await (await index.client()).download(wanted);
  const found = sha256Of(bytes);
  if (found !== checksum) throw checksumMismatch(wanted, `the download from ${from}`, found);
  downloads.note(ownName, !own);
  return cache.writeRaw(ownName, bytes) ? onDisk(location, bytes, wanted) : { location: fileName, bytes };
}

function onDisk(location: string, bytes: Buffer, { checksum }: Package): Archive {
  const readAgain = (): Buffer => {
    const again = readBytesIfPresent(location, MAX_DOWNLOAD_BYTES);
    if (again && sha256Of(again) === checksum) return again;
    throw new Failure(`${location} was changed or removed during the run`, { remedy: "run again" });
  };
  return { location, bytes, readAgain };
}
