import { Cache } from "../../base/cache/cache.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CrateFiles, CrateReader } from "../../project/registry/crate-store.ts";
import { lazy } from "../lazy.ts";
import type { Clarification } from "../licenses/clarification.ts";
import type { Bundle, BundledWork } from "./facts.ts";
import { whileUnchanged } from "./local-memory.ts";
import { expressionOf, isAmong } from "./terms.ts";

type BundleScanner = typeof import("./scan.ts");

function bundleReader({
  store,
  environment,
}: Project): CrateReader<Bundle, [string | undefined, BundleScanner | undefined]> {
  const cache = new Cache(environment);
  return {
    key: "bundled",
    readsAll: true,
    async prepare(owner): Promise<[string | undefined, BundleScanner | undefined]> {
      const [facts] = await store.facts([owner]);
      // A local crate comes here on every run, and seldom needs the scanner.
      return [facts?.license, owner.source.kind === "path" ? undefined : await lazy.bundleScan()];
    },
    read(files, owner, [license, scanner]): Bundle | Promise<Bundle> {
      if (scanner && !isVendored(files)) return scanner.scanCrate(files, owner, license);
      return whileUnchanged(cache, files, inputsOf(owner, license), async (watched) =>
        (await lazy.bundleScan()).scanCrate(watched, owner, license),
      );
    },
  };
}

function isVendored(files: CrateFiles): boolean {
  return files.directory !== undefined && files.read(".cargo-checksum.json", 0) !== undefined;
}

function inputsOf({ source }: Package, license: string | undefined): string {
  return `${source.kind} ${license}`;
}

/** Returns the crates that bundle something, or might. */
export async function findBundles(project: Project, crates: readonly Crate[]): Promise<Map<Crate, Bundle>> {
  const bundles = await project.store.read(crates, bundleReader(project));
  const found = new Map<Crate, Bundle>();
  for (const [index, crate] of crates.entries()) {
    const bundle = bundles[index];
    if (bundle && bundle.works.length + bundle.unread.length > 0) found.set(crate, bundle);
  }
  return found;
}

/** A private crate needs no license, but the C, fonts and data that one of the user's own takes from others have theirs. */
export async function findBundlesOfPrivate(project: Project, crates: readonly Crate[]): Promise<Map<Crate, Bundle>> {
  const local = crates.filter(({ source }) => source.kind === "path");
  const found = new Map<Crate, Bundle>();
  for (const [crate, { works, unread }] of await findBundles(project, local)) {
    found.set(crate, { works: works.filter(isOthers), unread });
  }
  return found;
}

/** A crate's own terms stand in its Rust or at its top, or have a name that its owner gave them. */
function isOthers({ license, kind, path, isRustAlone }: BundledWork): boolean {
  if (kind === "license-file") return path.includes("/") || !isRustAlone;
  return kind === "font" || !(isRustAlone || /^LicenseRef-\S+$/.test(license));
}

/** Finds the works to show beside each crate's license, and warns of what could not be read. */
export async function findBundledWorks(
  project: Project,
  licenses: readonly { readonly crate: Crate; readonly applied: Pick<Clarification, "expression"> | undefined }[],
  noteGap?: (crate: Crate, sentence: string) => void,
): Promise<Map<Crate, readonly BundledWork[]>> {
  const bundles = await findBundles(
    project,
    licenses.map(({ crate }) => crate),
  );
  const found = new Map<Crate, readonly BundledWork[]>();
  for (const { crate, applied } of licenses) {
    const { works = [], unread = [] } = bundles.get(crate) ?? {};
    // A clarification states the whole license, so what it leaves out is taken not to ship.
    const shown = applied ? works.filter(({ license }) => isAmong(applied.expression, expressionOf(license))) : works;
    if (shown.length > 0) found.set(crate, shown);
    for (const { path, reason } of applied ? [] : unread) {
      const title = `${crate.name}@${crate.version}`;
      project.environment.log("warn", `the license of '${path}' in ${title} is not known: ${reason}`);
      noteGap?.(crate, `The license of '${path}' is not known: ${reason}.`);
    }
    for (const { license, path } of works.filter((work) => !shown.includes(work))) {
      noteGap?.(crate, `A clarification leaves out ${license}, which '${path}' states.`);
    }
  }
  return found;
}
