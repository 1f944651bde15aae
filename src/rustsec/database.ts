import { existsSync } from "node:fs";
import { basename, join, sep } from "node:path";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { readTextFile } from "../files/text-file.ts";
import type { Advisory } from "./advisory.ts";
import { advisoryFilesBelow, listFolder } from "./advisory-files.ts";
import { parseAdvisory } from "./parse-advisory.ts";

const DRAFT_ID = "RUSTSEC-0000-0000";
/** Up to this many folders, reading everything costs too little to be worth any trust in the layout. */
const SMALL_DATABASE = 100;

/** A folder of advisories in RustSec's format. */
export interface Database {
  readonly directory: string;
  /** The advisories about a crate of that name, by id. */
  about(name: string): readonly Advisory[];
  has(id: string): boolean;
  /** With those about Rust itself, as cargo-audit counts. */
  count(): number;
}

/**
 * RustSec itself keeps each advisory in `crates/PACKAGE/ID.md`. With `trustsLayout`, a large database is taken to do so,
 * and only the folders of the crates asked about are opened. Otherwise every file is read, wherever it lies.
 */
export function openDatabase(environment: Environment, directory: string, trustsLayout: boolean): Database {
  const root = join(directory, "crates");
  if (!existsSync(root))
    throw notADatabase(directory, existsSync(directory) ? "has no `crates` folder" : "does not exist");
  const { advisories: loose, folders } = listFolder(root);
  const unread = new Map<string, string[]>();
  for (const folder of folders) append(unread, folder.toLowerCase(), root + sep + folder);
  const byId = new Map<string, string>();
  const byPackage = new Map<string, Advisory[]>();
  let fileNames: Set<string> | undefined;

  function load(path: string): void {
    const advisory = parseAdvisory(readTextFile(path));
    if (advisory.id === DRAFT_ID) return;
    const first = byId.get(advisory.id);
    if (first) environment.log("warn", `${first} and ${path} have the same id, ${advisory.id}`);
    byId.set(advisory.id, path);
    append(byPackage, advisory.package, advisory);
  }

  function loadFolder(key: string): void {
    for (const folder of unread.get(key) ?? []) advisoryFilesBelow(folder).forEach(load);
    unread.delete(key);
  }

  loose.forEach(load);
  const readsAll = !trustsLayout || folders.length <= SMALL_DATABASE;
  for (const key of unread.keys()) {
    if (!readsAll && byId.size > 0) break;
    loadFolder(key);
  }
  if (byId.size === 0) throw notADatabase(directory, "holds no advisories");

  return {
    directory,
    about(name: string): readonly Advisory[] {
      loadFolder(name.toLowerCase());
      return byPackage.get(name) ?? [];
    },
    has(id: string): boolean {
      if (byId.has(id)) return true;
      fileNames ??= new Set(
        [...unread.values()]
          .flat()
          .flatMap(advisoryFilesBelow)
          .map((path) => basename(path, ".md")),
      );
      return id !== DRAFT_ID && fileNames.has(id);
    },
    count(): number {
      const files = [root, join(directory, "rust")].filter((path) => existsSync(path)).flatMap(advisoryFilesBelow);
      return files.filter((path) => !basename(path).startsWith(DRAFT_ID)).length;
    },
  };
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

function notADatabase(directory: string, fault: string): Failure {
  return new Failure(`the advisory database ${directory} ${fault}`, {
    remedy: "check the path, or delete the folder and run with network access so that it is fetched again",
  });
}
