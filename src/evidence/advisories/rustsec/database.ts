import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { Cache } from "../../../base/cache/cache.ts";
import { type CacheTable, CacheTables } from "../../../base/cache/tables.ts";
import type { Environment } from "../../../base/environment.ts";
import { readTextFile, stampOf, statIfPresent } from "../../../base/files/read.ts";
import { isOurs } from "../../../base/git/clone-state.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import type { Advisory, AdvisorySummary } from "../advisory.ts";
import { type AdvisoryDatabase, asDamage, DamagedDatabase } from "../database.ts";
import { referredIds } from "../twins.ts";
import { advisoryFilesAt, IntegrityCheck, isAdvisoryFile, namesInFolder } from "./files.ts";
import { parseAdvisory } from "./parse.ts";

type StoredSummary = Omit<AdvisorySummary, "read"> & Pick<Advisory, "package">;

const DRAFT_ID = "RUSTSEC-0000-0000";
/** Up to this many folders, reading everything costs too little to be worth any trust in the layout. */
const SMALL_DATABASE = 100;

/** A folder of advisories in RustSec's format. */
export class RustSecDatabase implements AdvisoryDatabase {
  readonly path: string;
  readonly isOsv = false;
  private readonly environment: Environment;
  private readonly cache: CacheTable<StoredSummary>;
  private readonly advisories = new Map<string, Advisory>();
  /** The names in `crates` that have not been opened yet. */
  private readonly unread: Set<string>;
  private readonly pathsById = new Map<string, string>();
  private readonly byPackage = new Map<string, AdvisorySummary[]>();
  private readonly integrity: IntegrityCheck;
  private unreadFiles: readonly string[] | undefined;

  /**
   * RustSec keeps each advisory in `crates/PACKAGE/ID.md`. With `trustsLayout`, a large database is taken to do so too,
   * and only the folders of the crates asked about are opened. Otherwise every file is read, wherever it lies.
   * If `isUserChosen`, the user may be writing advisories in the clone, unless we made it.
   */
  constructor(environment: Environment, directory: string, trustsLayout: boolean, isUserChosen = false) {
    const root = join(directory, "crates");
    if (!existsSync(root))
      throw new DamagedDatabase(
        `the advisory database ${directory} ${existsSync(directory) ? "has no `crates` folder" : "does not exist"}`,
      );
    this.path = directory;
    this.environment = environment;
    this.cache = new CacheTables(new Cache(environment), directory).table("advisory summaries");
    const names = namesInFolder(root);
    this.unread = new Set(names);
    this.integrity = new IntegrityCheck(directory, isUserChosen && !isOurs(directory), this.cache);
    const readsAll = !trustsLayout || names.length <= SMALL_DATABASE;
    for (const name of names) if (readsAll || this.pathsById.size === 0 || isAdvisoryFile(name)) this.load(name);
    if (this.pathsById.size === 0) throw new DamagedDatabase(`the advisory database ${directory} holds no advisories`);
  }

  about(name: string): readonly AdvisorySummary[] {
    if (this.unread.has(name)) this.load(name);
    return this.byPackage.get(name) ?? [];
  }

  save(): void {
    this.cache.save();
  }

  has(id: string): boolean {
    if (this.pathsById.has(id)) return true;
    if (id === DRAFT_ID || this.unread.size === 0) return false;
    const isItsFile = (path: string): boolean => path.endsWith(`/${id}.md`);
    if (this.integrity.advisories().some(({ path }) => isItsFile(path) && existsSync(join(this.path, path))))
      return true;
    this.unreadFiles ??= this.filesIn(this.unread);
    return this.unreadFiles.some(isItsFile);
  }

  cratesNaming(id: string): string[] {
    for (const name of this.unread) this.load(name);
    const isNamed = (summary: AdvisorySummary): boolean => summary.id === id || summary.aliases.includes(id);
    return [...this.byPackage].filter(([, summaries]) => summaries.some(isNamed)).map(([name]) => name);
  }

  /** Counts the advisories about Rust itself too, as cargo-audit does. Git's index stands in for unopened folders. */
  count(): number {
    const unlisted = new Set(this.unread);
    const tracked = this.integrity
      .advisories()
      .map(({ path }) => path)
      .filter((path) => {
        const folder = path.split("/", 2)[1] ?? "";
        unlisted.delete(folder);
        return this.unread.has(folder);
      });
    const aboutRust = existsSync(join(this.path, "rust")) ? advisoryFilesAt(this.path, "rust") : [];
    const others = tracked.concat(this.filesIn(unlisted), aboutRust);
    return this.pathsById.size + others.filter((path) => !path.includes(DRAFT_ID)).length;
  }

  private filesIn(folders: ReadonlySet<string>): string[] {
    return [...folders].flatMap((name) => advisoryFilesAt(this.path, `crates/${name}`));
  }

  private load(name: string): void {
    this.unread.delete(name);
    this.integrity.assertFolder(name);
    for (const path of advisoryFilesAt(this.path, `crates/${name}`)) {
      const summary = this.summaryOf(path);
      if (!summary || summary.id === DRAFT_ID) continue;
      const first = this.pathsById.get(summary.id);
      if (first) this.environment.log("warn", `${first} and ${path} in ${this.path} have the same id; both are used`);
      this.pathsById.set(summary.id, path);
      const others = this.byPackage.get(summary.package) ?? [];
      this.byPackage.set(summary.package, [...others, { ...summary, read: (): Advisory => this.read(path) }]);
    }
  }

  /** A summary comes from our cache while its file is unchanged. A file that an update has just removed has none. */
  private summaryOf(path: string): StoredSummary | undefined {
    const absolute = `${this.path}/${path}`;
    const stats = statIfPresent(absolute);
    if (!stats && !lstatSync(absolute, { throwIfNoEntry: false })) return undefined;
    return this.cache.memoize(path, stats ? stampOf(stats) : "", (): StoredSummary => {
      const advisory = this.read(path);
      const { id, package: name, aliases, versions } = advisory;
      return { id, package: name, aliases, refersTo: referredIds(advisory), versions };
    });
  }

  private read(path: string): Advisory {
    return getOrInsert(this.advisories, path, () => asDamage(() => parseAdvisory(readTextFile(join(this.path, path)))));
  }
}
