import { join } from "node:path";
import { CRATES_IO, type Source } from "../../src/project/cargo/source.ts";
import { type CrateSpec, sourceFiles, versionOf } from "./project-packages.ts";
import { crateArchive, indexLine, indexPath, sha256 } from "./project-registry.ts";
import { writeFiles } from "./scratch.ts";

/** A crate as a lockfile would name it. */
export function locked(crate: CrateSpec, source: Source = CRATES_IO) {
  return { name: crate.name, version: versionOf(crate), source, checksum: sha256(crateArchive(crate)) };
}

/** The folder in which Cargo keeps crates.io's git index. */
export const CRATES_IO_FOLDER = "github.com-25cdd57fae9f0462";

/** An index entry as Cargo caches it. */
export function cargoIndexEntry(versions: CrateSpec[], validator = "Unknown") {
  const lines = versions.map((crate) => `${versionOf(crate)}\0${indexLine(crate, locked(crate).checksum).trim()}\0`);
  return `\x03\x02\0\0\0${validator}\0${lines.join("")}`;
}

/** Lays crates out in a Cargo home as `cargo fetch` would. */
export function fillCargoHome(
  home: string,
  crates: CrateSpec[],
  { folder = CRATES_IO_FOLDER, areas = ["index", "cache", "src"], validator = "Unknown" } = {},
) {
  for (const crate of crates) {
    const stem = `${crate.name}-${versionOf(crate)}`;
    const entry = cargoIndexEntry(
      crates.filter(({ name }) => name === crate.name),
      validator,
    );
    const unpacked = Object.entries({ ...sourceFiles(crate), ".cargo-ok": '{"v":1}' });
    const contents = {
      index: { [`.cache/${indexPath(crate.name)}`]: entry },
      cache: { [`${stem}.crate`]: crateArchive(crate) },
      src: Object.fromEntries(unpacked.map(([path, content]) => [`${stem}/${path}`, content])),
    };
    for (const area of areas) writeFiles(join(home, "registry", area, folder), contents[area]);
  }
}
