import { existsSync } from "node:fs";
import { sep } from "node:path";
import type { CacheTables } from "../../../base/cache/tables.ts";
import { stampOf, statIfPresent } from "../../../base/files/read.ts";
import type { CargoFolders } from "../cargo-folders.ts";

/** Finds the crates of one registry that Cargo has unpacked, which are the files that it builds on this machine. */
export class UnpackedCrates {
  private readonly tables: CacheTables;
  private readonly folders: readonly string[];
  private readonly tableName: string;
  /** This changes whenever a crate is unpacked or removed. */
  private readonly listing: string;

  constructor(tables: CacheTables, { paths, areCertain }: CargoFolders) {
    this.tables = tables;
    this.folders = areCertain ? paths : [];
    this.tableName = `unpacked ${this.folders.join()}`;
    this.listing = this.folders
      .flatMap((folder) => statIfPresent(folder) ?? [])
      .map(stampOf)
      .join();
  }

  /** `stem` is `NAME-VERSION`. */
  directoryOf(stem: string): string | undefined {
    const directory = this.find(stem)?.directory;
    return directory !== undefined && existsSync(`${directory}/Cargo.toml`) ? directory : undefined;
  }

  /** Tells one unpacking of a crate from another; empty if there is none. A warm run looks at no crate for it. */
  stampOf(stem: string): string {
    if (this.folders.length === 0) return "";
    const table = this.tables.table<string>(this.tableName);
    const remembered = table.get(stem, this.listing);
    if (remembered !== undefined) return remembered;
    const stamp = this.find(stem)?.stamp;
    const isUnderWay = !stamp && this.folders.some((folder) => existsSync(folder + sep + stem));
    if (!isUnderWay) table.set(stem, stamp ?? "", this.listing);
    return stamp ?? "";
  }

  private find(stem: string): { directory: string; stamp: string } | undefined {
    for (const folder of this.folders) {
      const directory = folder + sep + stem;
      // Cargo writes this mark last, and unpacks a crate again if it is empty.
      const mark = statIfPresent(`${directory}/.cargo-ok`);
      if (mark?.size) return { directory, stamp: stampOf(mark) };
    }
    return undefined;
  }
}
