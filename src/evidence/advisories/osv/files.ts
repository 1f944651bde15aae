import { readdirSync, type Stats, statSync } from "node:fs";
import { digest } from "../../../base/cache/digest.ts";
import { Failure, systemReasonOf } from "../../../base/failure.ts";
import { formatSize, MAX_ARCHIVE_ENTRIES, MAX_DOWNLOAD_BYTES, MAX_TEXT_BYTES } from "../../../base/files/limits.ts";
import { decodeTextFile, readBytesIfPresent, readTextFile, stampOf } from "../../../base/files/read.ts";
import { isZip, type ZipEntry, zipEntries } from "../../../base/files/zip.ts";
import type { TextFile } from "../../../base/place.ts";

/** The records in a folder or a zip archive, at any depth. */
export interface RecordFiles {
  /** The stamp changes when any record does. */
  readonly stamp: string;
  names(): readonly string[];
  read(name: string): TextFile;
}

export function recordFilesAt(path: string): RecordFiles {
  const stats = examined(path, () => statSync(path));
  if (stats.isDirectory()) return folderFiles(path);
  return archiveFiles(path, stampOf(stats), () => readBytesIfPresent(path, MAX_DOWNLOAD_BYTES) ?? Buffer.alloc(0));
}

/** The archive is opened only when a name or a record is asked for. */
export function archiveFiles(label: string, stamp: string, bytesOf: () => Buffer): RecordFiles {
  let known: Map<string, ZipEntry> | undefined;
  const entries = (): Map<string, ZipEntry> => (known ??= recordEntries(label, bytesOf()));
  return {
    stamp,
    names: () => [...entries().keys()].sort(),
    read(name): TextFile {
      const entry = entries().get(name);
      if (!entry) throw new Failure(`${label} changed while it was read`);
      if (entry.size > MAX_TEXT_BYTES)
        throw new Failure(`${name} in ${label} is larger than the limit of ${formatSize(MAX_TEXT_BYTES)}`);
      return decodeTextFile(`${name} in ${label}`, entry.read());
    },
  };
}

function recordEntries(label: string, bytes: Buffer): Map<string, ZipEntry> {
  if (!isZip(bytes)) throw new Failure(`${label} is not a zip archive of OSV records`);
  const records = zipEntries(label, bytes).filter(
    ({ name }) => isRecordFile(name) && !/(?:^|\/)\.(?!\.?\/)/.test(name),
  );
  const byName = new Map(records.map((entry) => [entry.name, entry]));
  if (byName.size < records.length) throw new Failure(`${label} has two files of one name`);
  return byName;
}

function folderFiles(directory: string): RecordFiles {
  const names: string[] = [];
  const stamps: string[] = [];
  const folders = [""];
  for (const folder of folders) {
    const listed = examined(`${directory}/${folder}`, () => readdirSync(`${directory}/${folder}`));
    for (const name of listed.filter((each) => !each.startsWith(".")).map((each) => folder + each)) {
      const stats: Stats = examined(`${directory}/${name}`, () => statSync(`${directory}/${name}`));
      if (stats.isDirectory()) folders.push(`${name}/`);
      else if (isRecordFile(name)) {
        if (!stats.isFile()) throw new Failure(`the OSV record ${directory}/${name} is not a regular file`);
        names.push(name);
        stamps.push(name, stampOf(stats));
      }
      if (names.length + folders.length > MAX_ARCHIVE_ENTRIES)
        throw new Failure(`${directory} has more than the limit of ${MAX_ARCHIVE_ENTRIES} files`);
    }
  }
  return {
    stamp: digest(Buffer.from(stamps.join())),
    names: () => names.sort(),
    read: (name) => readTextFile(`${directory}/${name}`),
  };
}

export function isRecordFile(name: string): boolean {
  return /\.json$/i.test(name);
}

function examined<T>(path: string, look: () => T): T {
  try {
    return look();
  } catch (error) {
    throw new Failure(`cannot read the advisories in ${path}: ${systemReasonOf(error)}`, { cause: error });
  }
}
