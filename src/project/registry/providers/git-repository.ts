import { join, relative } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { ManifestReader } from "../../cargo/manifest-reader.ts";
import type { Manifest, Package } from "../../cargo/package.ts";
import { packagesBelow } from "../../cargo/package-search.ts";
import type { GitSource } from "../../cargo/source.ts";
import { andThen } from "../batches.ts";
import { findCheckout } from "../checkouts/find-checkout.ts";
import { DirectoryFiles } from "../contents/directory-files.ts";
import type { StoreContext } from "../context.ts";
import type { CrateFiles } from "../crate-store.ts";
import { DirectoryProvider } from "./directory-provider.ts";
import type { Eventually } from "./provider.ts";

/** The packages of one commit of a git repository. */
export class GitRepository extends DirectoryProvider {
  private readonly context: StoreContext;
  private readonly source: GitSource;
  private readonly commit: string;
  private readonly reader: ManifestReader;
  private root: Eventually<string> | undefined;
  private packages: readonly Manifest[] | undefined;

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
    return `${this.commit} ${name} ${version}`;
  }

  private checkout(): Eventually<string> {
    const { url, reference } = this.source;
    const revision = { url, reference, commit: this.commit, withSubmodules: true };
    this.root ??=
      findCheckout(this.context, revision) ??
      import("../checkouts/make-checkout.ts").then(({ makeCheckout }) => makeCheckout(this.context, revision));
    return this.root;
  }

  /** Searching a large repository is slow, so each package's folder is remembered. */
  private find(root: string, wanted: Package): Manifest {
    const folders = this.context.pack.table("git folders");
    const remembered = folders.get(this.identity(wanted));
    const directory = typeof remembered === "string" ? join(root, remembered) : undefined;
    const isWanted = ({ name, version }: Manifest): boolean => name === wanted.name && version === wanted.version;
    if (directory !== undefined && this.reader.hasPackageAt(directory) && isWanted(this.reader.packageAt(directory))) {
      return this.reader.packageAt(directory);
    }
    this.packages ??= packagesBelow(root, this.reader);
    const manifest = this.packages.find(isWanted);
    if (!manifest) {
      const where = `${displayUrl(this.source.url)} at ${this.commit}`;
      throw new Failure(`${where} has no package ${wanted.name} ${wanted.version}, which Cargo.lock names`, {
        notes: [`its files are in ${root}`],
        remedy: `run \`cargo update ${wanted.name}\``,
      });
    }
    folders.set(this.identity(wanted), relative(root, manifest.directory));
    return manifest;
  }
}
