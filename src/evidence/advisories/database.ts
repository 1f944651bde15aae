import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { isOurs } from "../../base/git/clone-state.ts";
import { parseVersion, type Version } from "../../project/cargo/version.ts";
import type { Advisory, SafeVersions } from "./advisory.ts";
import { advisoryFilesAt, isAdvisoryFile, namesInFolder } from "./advisory-files.ts";
import { AdvisoryReader, type AdvisorySummary } from "./advisory-reader.ts";
import { DamagedDatabase } from "./damaged-database.ts";
import { Wholeness } from "./wholeness.ts";

const DRAFT_ID = "RUSTSEC-0000-0000";
/** Up to this many folders, reading everything costs too little to be worth any trust in the layout. */
const SMALL_DATABASE = 100;

/** A folder of advisories in RustSec's format. */
export class Database {
  readonly directory: string;
  private readonly environment: Environment;
  private readonly reader: AdvisoryReader;
  /** Names in `crates`. */
  private readonly unread: Set<string>;
  private readonly byId = new Map<string, AdvisorySummary>();
  private readonly byPackage = new Map<string, AdvisorySummary[]>();
  private readonly wholeness: Wholeness;
  private unreadFiles: readonly string[] | undefined;

  /**
   * RustSec keeps each advisory in `crates/PACKAGE/ID.md`. With `trustsLayout`, a large database is taken to do so too,
   * and only the folders of the crates asked about are opened. Otherwise every file is read, wherever it lies.
   * A clone that `isUserChosen` may be one in which they write advisories, unless we made it.
   */
  constructor(environment: Environment, directory: string, trustsLayout: boolean, isUserChosen = false) {
    const root = join(directory, "crates");
    if (!existsSync(root))
      throw new DamagedDatabase(
        `the advisory database ${directory} ${existsSync(directory) ? "has no `crates` folder" : "does not exist"}`,
      );
    this.directory = directory;
    this.environment = environment;
    this.reader = new AdvisoryReader(environment, directory);
    const names = namesInFolder(root);
    this.unread = new Set(names);
    this.wholeness = new Wholeness(directory, isUserChosen && !isOurs(directory), this.reader.table);
    const readsAll = !trustsLayout || names.length <= SMALL_DATABASE;
    for (const name of names) if (readsAll || this.byId.size === 0 || isAdvisoryFile(name)) this.load(name);
    if (this.byId.size === 0) throw new DamagedDatabase(`the advisory database ${directory} holds no advisories`);
  }

  /** The advisories for each package's name and version, by one of the two readings of their ranges. */
  affecting<Subject extends { readonly name: string; readonly version: string }>(
    packages: readonly Subject[],
    isAffected: (version: Version, safe: SafeVersions) => boolean,
  ): { subject: Subject; advisory: Advisory }[] {
    const found: { subject: Subject; advisory: Advisory }[] = [];
    for (const subject of packages) {
      if (this.unread.has(subject.name)) this.load(subject.name);
      for (const outline of this.byPackage.get(subject.name) ?? []) {
        if (isAffected(parseVersion(subject.version), outline))
          found.push({ subject, advisory: this.reader.advisory(outline.path) });
      }
    }
    this.reader.save();
    return found;
  }

  has(id: string): boolean {
    if (this.byId.has(id)) return true;
    if (id === DRAFT_ID || this.unread.size === 0) return false;
    const isItsFile = (path: string): boolean => path.endsWith(`/${id}.md`);
    if (this.wholeness.advisories().some(({ path }) => isItsFile(path) && existsSync(join(this.directory, path))))
      return true;
    this.unreadFiles ??= this.filesIn(this.unread);
    return this.unreadFiles.some(isItsFile);
  }

  /** With the advisories about Rust itself, as cargo-audit counts. For a folder not yet read, git's word will do. */
  count(): number {
    const unlisted = new Set(this.unread);
    const tracked = this.wholeness
      .advisories()
      .map(({ path }) => path)
      .filter((path) => {
        const folder = path.split("/", 2)[1] ?? "";
        unlisted.delete(folder);
        return this.unread.has(folder);
      });
    const aboutRust = existsSync(join(this.directory, "rust")) ? advisoryFilesAt(this.directory, "rust") : [];
    const others = tracked.concat(this.filesIn(unlisted), aboutRust);
    return this.byId.size + others.filter((path) => !path.includes(DRAFT_ID)).length;
  }

  private filesIn(folders: ReadonlySet<string>): string[] {
    return [...folders].flatMap((name) => advisoryFilesAt(this.directory, `crates/${name}`));
  }

  private load(name: string): void {
    this.unread.delete(name);
    this.wholeness.assertFolder(name);
    for (const path of advisoryFilesAt(this.directory, `crates/${name}`)) {
      const outline = this.reader.outline(path);
      if (!outline || outline.id === DRAFT_ID) continue;
      const first = this.byId.get(outline.id);
      if (first)
        this.environment.log("warn", `${first.path} and ${path} in ${this.directory} have the same id; both are used`);
      this.byId.set(outline.id, outline);
      this.byPackage.set(outline.package, [...(this.byPackage.get(outline.package) ?? []), outline]);
    }
  }
}
