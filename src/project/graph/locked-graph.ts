import { Failure } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import type { Place } from "../../base/place.ts";
import type { LockedPackage, Lockfile } from "../cargo/lockfile.ts";
import { type Patch, patchUrlOf } from "../cargo/overrides.ts";
import type { Dependency, FeatureTable, Manifest, Package, Summary } from "../cargo/package.ts";
import { matchesPackageIdSpec } from "../cargo/package-id-spec.ts";
import { parseRequirement, satisfies } from "../cargo/requirement.ts";
import { isSameSourceId, pathSource, type Source } from "../cargo/source.ts";
import { compareVersions, parseVersion } from "../cargo/version.ts";
import type { Workspace } from "../cargo/workspace.ts";
import type { CrateStore } from "../registry/crate-store.ts";

/** A node is a locked package together with what it declares. */
export interface LockedNode {
  readonly package: Package;
  readonly locked: LockedPackage;
  readonly declarations: readonly Dependency[];
  readonly features: FeatureTable;
  readonly stamp: Summary["stamp"];
}

/** Ties each declaration to the package that the lockfile chose for it. It never chooses a version itself. */
export class LockedGraph {
  readonly lockfile: Lockfile;
  readonly members: readonly LockedNode[];
  readonly workspace: Workspace;
  private readonly lockedByName: ReadonlyMap<string, LockedPackage[]>;
  private readonly patchesByName: ReadonlyMap<string, readonly Patch[]>;
  private readonly nodes = new Map<LockedPackage, LockedNode>();

  constructor(workspace: Workspace, lockfile: Lockfile) {
    this.workspace = workspace;
    this.lockfile = lockfile;
    this.lockedByName = groupBy(lockfile.packages, ({ name }) => name);
    this.lockedByName.forEach((namesakes) => {
      if (namesakes.length > 1) namesakes.sort((a, b) => compareVersions(a.version, b.version));
    });
    const patches = workspace.overrides.patches.filter(({ overriddenBy }) => !overriddenBy);
    this.patchesByName = groupBy(patches, ({ dependency }) => dependency.name);
    this.members = workspace.members.map((manifest) => this.memberNode(manifest));
  }

  /** Reads what the registry and git packages declare. `targetOf` needs this first. */
  async loadSummaries(store: CrateStore): Promise<void> {
    const entries: LockedPackage[] = [];
    const packages: Package[] = [];
    for (const locked of this.lockfile.packages) {
      const { name, version, source, checksum, replacement } = locked;
      if (!source || replacement) continue;
      entries.push(locked);
      packages.push({ name, version, source, checksum, manifest: undefined });
    }
    (await store.summaries(packages)).forEach((summary, index) => {
      const locked = entries[index];
      const owner = packages[index];
      if (locked && owner) this.nodes.set(locked, nodeOf(owner, locked, summary));
    });
  }

  /** The order is the lockfile's. The result is undefined until resolving has found every path package. */
  allNodes(): LockedNode[] | undefined {
    const nodes = this.lockfile.packages.filter(({ replacement }) => !replacement).map((each) => this.nodes.get(each));
    return nodes.every((node) => node !== undefined) ? nodes : undefined;
  }

  /** Finds the package that is used for a declaration, after `[replace]`. */
  targetOf(dependent: LockedNode, declaration: Dependency): LockedNode {
    const locked = this.bind(dependent, declaration);
    const node = this.nodes.get(locked.replacement ?? locked) ?? this.localReplacementOf(locked);
    if (node) return node;
    throw this.outOfDate(`it replaces ${locked.name} ${locked.version}, which no [replace] entry does`, locked.place);
  }

  /** Finds the lockfile entry for a declaration, before `[replace]`. */
  bind(dependent: LockedNode, declaration: Dependency): LockedPackage {
    const locked = this.choose(dependent, declaration);
    if (locked) return locked;
    const { name, version } = dependent.package;
    const wanted = [declaration.name, declaration.requirement].filter(Boolean).join(" ");
    throw this.outOfDate(
      `it has no match for ${name} ${version}'s dependency on ${wanted}`,
      declaration.origin?.place ?? dependent.locked.place,
    );
  }

  /** Tells whether a lockfile entry is the package that a declaration or patch asks for, from the same source. */
  provides(locked: LockedPackage, declaration: Dependency, source: Source): boolean {
    if (locked.name !== declaration.name || !fitsRequirement(locked.version, declaration)) return false;
    if (source.kind !== "path") return locked.source !== undefined && isSameSourceId(locked.source, source);
    if (locked.source) return false;
    const manifest = this.workspace.reader.packageAt(source.directory, declaration.origin?.place);
    if (manifest.name !== locked.name || manifest.version !== locked.version) return false;
    this.addLocal(manifest, locked);
    return true;
  }

  /** The lowest version comes first. */
  lockedNamed(name: string): readonly LockedPackage[] {
    return this.lockedByName.get(name) ?? [];
  }

  outOfDate(reason: string, place: Place | undefined): StaleLockfile {
    return new StaleLockfile(`${this.lockfile.file.path} no longer fits the manifests: ${reason}`, place);
  }

  private choose(dependent: LockedNode, declaration: Dependency): LockedPackage | undefined {
    const source = sourceOf(declaration, dependent.package);
    const { dependencies } = dependent.locked;
    const namesakes = this.lockedNamed(declaration.name);
    const patches = this.patchesByName
      .get(declaration.name)
      ?.filter((patch) => patch.patchedUrl === patchUrlOf(source));
    // Where a wide requirement fits two locked versions, Cargo takes the lower.
    const chosen = namesakes.find(
      (locked) =>
        dependencies.includes(locked) &&
        (this.provides(locked, declaration, source) ||
          (fitsRequirement(locked.version, declaration) && this.isPatch(locked, patches))),
    );
    if (!chosen || !patches) return chosen;
    // A patch outranks the patched source's package of the same version.
    const patch = namesakes.find((other) => other.version === chosen.version && this.isPatch(other, patches));
    return patch && !dependencies.includes(patch) ? undefined : (patch ?? chosen);
  }

  private isPatch(locked: LockedPackage, patches: readonly Patch[] = []): boolean {
    return patches.some(({ dependency }) => dependency.source && this.provides(locked, dependency, dependency.source));
  }

  private memberNode(manifest: Manifest): LockedNode {
    const locked = this.lockedNamed(manifest.name).find(
      ({ version, source }) => !source && version === manifest.version,
    );
    if (locked) return this.addLocal(manifest, locked);
    throw this.outOfDate(`it lacks the member ${manifest.name} ${manifest.version}`, manifest.placeOf("name"));
  }

  private localReplacementOf({ name, version, source, replacement }: LockedPackage): LockedNode | undefined {
    if (!source || !replacement) return undefined;
    const entry = this.workspace.overrides.replacements.find(({ replaced }) =>
      matchesPackageIdSpec(replaced, { name, version, source }),
    );
    const fits = entry?.dependency.source && this.provides(replacement, entry.dependency, entry.dependency.source);
    return fits ? this.nodes.get(replacement) : undefined;
  }

  private addLocal(manifest: Manifest, locked: LockedPackage): LockedNode {
    const node = this.nodes.get(locked) ?? localNode(manifest, locked);
    if (node.package.manifest !== manifest) {
      const both = `${node.package.manifest?.directory} and ${manifest.directory}`;
      throw this.outOfDate(`${manifest.name} ${manifest.version} is in both ${both}`, manifest.placeOf("name"));
    }
    this.nodes.set(locked, node);
    return node;
  }
}

export function localNode(manifest: Manifest, locked: LockedPackage): LockedNode {
  const { name, version, directory } = manifest;
  return nodeOf({ name, version, source: pathSource(directory), manifest }, locked, manifest);
}

function nodeOf(owner: Package, locked: LockedPackage, summary: Summary): LockedNode {
  return {
    package: owner,
    locked,
    declarations: summary.dependencies,
    features: summary.features,
    stamp: summary.stamp,
  };
}

/** A path in a git package leads to another package of the same checkout. */
function sourceOf({ source }: Dependency, dependent: Package): Source {
  return !source || (source.kind === "path" && dependent.source.kind !== "path") ? dependent.source : source;
}

export function fitsRequirement(version: string, { requirement }: Dependency): boolean {
  return requirement === undefined || satisfies(parseVersion(version), parseRequirement(requirement));
}

/** The lockfile is missing or does not fit the manifests, which Cargo can repair. */
export class StaleLockfile extends Failure {
  constructor(message: string, place?: Place) {
    super(message, { place, remedy: "run `cargo update --workspace` and commit Cargo.lock" });
  }
}
