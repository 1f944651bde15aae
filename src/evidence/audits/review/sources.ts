import ignore from "ignore";
import type { Cache } from "../../../base/cache/cache.ts";
import { Failure } from "../../../base/failure.ts";
import { isTable, parseToml } from "../../../base/toml/parse.ts";
import { isStringList } from "../../../base/toml/value-types.ts";
import type { Package } from "../../../project/cargo/package.ts";
import { CRATES_IO } from "../../../project/cargo/source.ts";
import type { CrateStore } from "../../../project/registry/crate-store.ts";
import { isFromCratesIo, type Node } from "../graph/node.ts";
import type { CratesIo } from "../remote/crates-io.ts";
import { isGitVersion, type VetVersion } from "../version.ts";
import {
  type Change,
  changesBetween,
  type Diffstat,
  diffstatOf,
  type Snapshot,
  snapshotReader,
  WRITTEN_BY_CARGO,
} from "./changes.ts";
import type { ReviewRange } from "./smallest-review.ts";

const DIFFSTATS = "vet/diffstats";

/** Provides the files of any release of a crate, and of the commits that the workspace uses. */
export class Sources {
  private readonly nodes: readonly Node[];
  private readonly store: CrateStore;
  private readonly cratesIo: CratesIo;
  private readonly cache: Cache;

  constructor(nodes: readonly Node[], store: CrateStore, cratesIo: CratesIo, cache: Cache) {
    this.nodes = nodes;
    this.store = store;
    this.cratesIo = cratesIo;
    this.cache = cache;
  }

  async snapshot(name: string, version: VetVersion): Promise<Snapshot> {
    const [snapshot = new Map()] = await this.store.read([await this.packageAt(name, version)], snapshotReader);
    return snapshot;
  }

  async changes(name: string, { from, to }: ReviewRange): Promise<Change[]> {
    // Cargo rewrites a manifest when it publishes, so a commit's is compared with the release's original.
    const skipped = isGitVersion(from) || isGitVersion(to) ? [...WRITTEN_BY_CARGO, "Cargo.toml"] : WRITTEN_BY_CARGO;
    const filesOf = async (version: VetVersion | undefined): Promise<Snapshot> => {
      if (version === undefined) return new Map();
      const all = await this.snapshot(name, version);
      const files = isGitVersion(version) ? asPublished(all) : all;
      return new Map([...files].filter(([path]) => !skipped.includes(path)));
    };
    const [before, after] = await Promise.all([filesOf(from), filesOf(to)]);
    return changesBetween(before, after);
  }

  async diffstat(name: string, range: ReviewRange): Promise<Diffstat> {
    const identityOf = async (version: VetVersion | undefined): Promise<string | undefined> =>
      version === undefined || isGitVersion(version)
        ? `${name} ${version}`
        : (await this.packageAt(name, version)).checksum;
    const identities = await Promise.all([range.from, range.to].map(identityOf));
    const count = async (): Promise<Diffstat> => diffstatOf(await this.changes(name, range));
    return identities.includes(undefined) ? count() : this.cache.memoize(DIFFSTATS, identities.join(" "), count);
  }

  private async packageAt(name: string, version: VetVersion): Promise<Package> {
    const used = this.nodes.find(
      (node) => node.name === name && node.version === version && (isFromCratesIo(node) || isGitVersion(version)),
    );
    if (used) return used.package;
    if (isGitVersion(version)) {
      throw new Failure(`the workspace does not use ${name} ${version}, so its repository is not known`, {
        remedy: "name the commit that Cargo.lock has",
      });
    }
    const releases = await this.cratesIo.releases(name);
    const release = releases?.find((each) => each.version === version);
    if (releases && !release) {
      throw new Failure(`the index of crates.io has no version ${version} of ${name}`, {
        remedy: "check the name and the version; offline, the index may be out of date",
      });
    }
    return { name, version, source: CRATES_IO, checksum: release?.checksum };
  }
}

const MANIFEST = "Cargo.toml";

/** Selects the files of a commit that `cargo package` would take, so they can be compared with a release. */
export function asPublished(files: Snapshot): Snapshot {
  const manifest = files.get(MANIFEST) ?? Buffer.alloc(0);
  const { package: fields } = parseToml({ path: MANIFEST, text: manifest.toString() });
  const { include, exclude } = isTable(fields) ? fields : {};
  const patterns = ignore({ ignorecase: false, allowRelativePaths: true });
  patterns.add(isStringList(include) ? [...include] : isStringList(exclude) ? [...exclude] : []);
  const otherPackages = [...files.keys()]
    .filter((path) => path.endsWith(`/${MANIFEST}`))
    .map((path) => path.slice(0, -MANIFEST.length));
  const isPackaged = (path: string): boolean =>
    ![".git/", "target/", ...otherPackages].some((prefix) => path.startsWith(prefix)) &&
    // A build script runs whether or not it would be published.
    (path === "build.rs" || patterns.ignores(path) === isStringList(include));
  return new Map([...files].filter(([path]) => isPackaged(path))).set(`${MANIFEST}.orig`, manifest);
}
