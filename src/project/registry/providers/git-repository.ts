import { join, relative } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { isInside } from "../../../base/files/paths.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { ManifestReader } from "../../cargo/manifest-reader.ts";
import type { Manifest, Package } from "../../cargo/package.ts";
import type { PackageSearch } from "../../cargo/package-search.ts";
import type { GitSource } from "../../cargo/source.ts";
import { lazy } from "../../lazy.ts";
import { andThen } from "../batches.ts";
import { findCheckout, searchCheckout } from "../checkouts/find-checkout.ts";
import { DirectoryFiles } from "../contents/directory-files.ts";
import type { StoreContext } from "../context.ts";
import type { CrateFiles } from "../crate-store.ts";
import { DirectoryProvider, type Eventually } from "./provider.ts";

const MAX_NOTES = 5;

/** Provides the packages of one commit of a git repository. */
export class GitRepository extends DirectoryProvider {
  private readonly context: StoreContext;
  private readonly source: GitSource;
  private readonly commit: string;
  private readonly reader: ManifestReader;
  private root: Eventually<string> | undefined;
  private search: PackageSearch | undefined;
  /** The other copies of these packages were reported. */
  private readonly ambiguous = new Set<Manifest>();

  constructor(context: StoreContext, source: GitSource) {
    super();
    if (source.commit === undefined || !/^[0-9a-f]{40}$/.test(source.commit)) {
      throw new Failure(`Cargo.lock names no full commit id for ${displayUrl(source.url)}`, {
        remedy: "restore the lockfile from version control, or run `cargo generate-lockfile`",
      });
    }
    this.context = context;
    this.source = source;
    this.commit = source.commit;
    this.reader = new ManifestReader(context.cargoConfig);
  }

  manifest(wanted: Package): Eventually<Manifest> {
    return andThen(this.checkout(), (root) => this.find(root, wanted));
  }

  override files(wanted: Package): Eventually<CrateFiles> {
    return andThen(this.checkout(), (root) => new DirectoryFiles(this.find(root, wanted).directory, root));
  }

  override identity({ name, version }: Package): string {
    return `git ${this.commit} ${name} ${version}`;
  }

  private checkout(): Eventually<string> {
    const { url, reference } = this.source;
    const revision = { url, reference, commit: this.commit, withSubmodules: true };
    this.root ??=
      findCheckout(this.context, revision) ??
      lazy.makeCheckout().then(({ makeCheckout }) => makeCheckout(this.context, revision));
    return this.root;
  }

  /** Searching a large repository is slow, so the folder of a package that has one copy is remembered. */
  private find(root: string, wanted: Package): Manifest {
    const folders = this.context.tables.table<string>("git folders");
    const remembered = folders.get(this.identity(wanted));
    const directory = remembered === undefined ? undefined : join(root, remembered);
    const isWanted = ({ name, version }: Manifest): boolean => name === wanted.name && version === wanted.version;
    if (directory !== undefined && this.reader.hasPackageAt(directory) && isWanted(this.reader.packageAt(directory))) {
      return this.reader.packageAt(directory);
    }
    this.search ??= searchCheckout(root, this.reader);
    // A copy that we think Cargo rejects comes last: where it is the only one, no other can be meant.
    const [manifest, ...others] = [...this.search.packages, ...this.search.rejected].filter(isWanted);
    const where = `${displayUrl(this.source.url)} at ${this.commit}`;
    if (!manifest) {
      const unread = this.search.failures.slice(0, MAX_NOTES).map(({ message }) => `not read: ${message}`);
      throw new Failure(`${where} has no package ${wanted.name} ${wanted.version}, which Cargo.lock names`, {
        notes: [`its files are in ${root}`, ...unread],
        remedy: `run \`cargo update ${wanted.name}\``,
      });
    }
    if (!isInside(root, manifest.directory)) {
      throw new Failure(`${where} takes ${wanted.name} from ${manifest.directory}, outside the repository`, {
        remedy: "use another revision: a fetched repository may not read from this machine",
      });
    }
    const folderOf = ({ directory }: Manifest): string => relative(root, directory) || ".";
    if (others.length === 0) folders.set(this.identity(wanted), folderOf(manifest));
    else if (!this.ambiguous.has(manifest)) {
      this.ambiguous.add(manifest);
      const choice = `${folderOf(manifest)} is checked, by Cargo's rule, and not ${others.map(folderOf).join(", ")}`;
      this.context.environment.log(
        "warn",
        `${where} has several copies of ${wanted.name} ${wanted.version}: ${choice}`,
      );
    }
    return manifest;
  }
}
