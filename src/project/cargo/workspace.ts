import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { ancestors } from "../../base/files/paths.ts";
import type { TextFile } from "../../base/place.ts";
import type { TomlParser, TomlTable } from "../../base/toml/parse.ts";
import type { TableReader } from "../../base/toml/table-reader.ts";
import type { CargoConfig } from "./config.ts";
import { configuredLockfilePath, LOCKFILE } from "./lockfile.ts";
import { packageTableOf } from "./manifest.ts";
import { ManifestReader, type WorkspaceRoot } from "./manifest-reader.ts";
import { findMembers } from "./members.ts";
import { type Overrides, readOverrides } from "./overrides.ts";
import type { Dependency, Manifest } from "./package.ts";

/** A lone package counts as a workspace of one. */
export interface Workspace {
  /** This directory holds the root manifest. */
  readonly directory: string;
  /** The lockfile lies beside the root manifest, unless `resolver.lockfile-path` says otherwise. */
  readonly lockfilePath: string;
  /** This is the root manifest. */
  readonly file: TextFile;
  readonly document: TomlTable;
  /** The run was started on this manifest. */
  readonly manifestPath: string;
  /** This is the package of that manifest. A virtual manifest has none. */
  readonly current: Manifest | undefined;
  readonly members: readonly Manifest[];
  readonly resolver: 1 | 2 | 3;
  readonly overrides: Overrides;
  readonly reader: ManifestReader;
  /** Reads the entries of `[workspace.dependencies]`. */
  sharedDependencies(): Dependency[];
}

export async function loadWorkspace(manifestPath: string, config: CargoConfig, parse?: TomlParser): Promise<Workspace> {
  const reader = new ManifestReader(config, parse);
  const start = dirname(manifestPath);
  const root = reader.rootFor(start);
  const isVirtual = root?.directory === start && !reader.hasPackageAt(start);
  const current = isVirtual ? undefined : reader.packageAt(start);
  const members = root ? await findMembers(root, reader) : [reader.packageAt(start)];
  if (root) checkMembers(root, members, current);
  const directory = root?.directory ?? start;
  const top = reader.requireDocument(directory);
  return {
    directory,
    lockfilePath: configuredLockfilePath(config) ?? join(directory, LOCKFILE),
    file: top.place.file,
    document: top.values,
    manifestPath,
    current,
    members,
    resolver: readResolver(
      top,
      members.find((member) => member.directory === directory),
    ),
    overrides: readOverrides(top, config),
    reader,
    sharedDependencies: () => root?.dependencies() ?? [],
  };
}

function checkMembers(root: WorkspaceRoot, members: readonly Manifest[], current: Manifest | undefined): void {
  const { place } = root.table;
  if (current && !members.includes(current)) {
    throw new Failure(`${current.file.path} lies in the workspace of ${place.file.path} but is not a member of it`, {
      place,
      remedy: "add it to workspace.members or workspace.exclude, or give it an empty [workspace] table of its own",
    });
  }
  if (members.length === 0) {
    throw new Failure(`the workspace of ${place.file.path} has no members`, {
      place,
      remedy: "list them in workspace.members",
    });
  }
  const byName = new Map<string, Manifest>();
  for (const member of members) {
    const other = byName.get(member.name);
    if (other) {
      throw new Failure(`${other.file.path} and ${member.file.path} are both members named '${member.name}'`, {
        place: member.placeOf("name"),
        remedy: "rename one, or add it to workspace.exclude",
      });
    }
    byName.set(member.name, member);
  }
}

function readResolver(top: TableReader, topPackage: Manifest | undefined): 1 | 2 | 3 {
  const holder = [top.table("workspace"), packageTableOf(top)].find((table) => table?.get("resolver") !== undefined);
  if (holder) {
    const resolver = ([1, 2, 3] as const).find((version) => String(version) === holder.string("resolver"));
    if (resolver) return resolver;
    throw holder.invalid("resolver", 'must be "1", "2" or "3"');
  }
  if (topPackage?.fields.edition === "future") return 3;
  const edition = Number(topPackage?.fields.edition ?? 2015);
  return edition >= 2024 ? 3 : edition >= 2021 ? 2 : 1;
}

/** Gives the absolute path of the given manifest, or else of the nearest one in or above the working directory. */
export function findManifest(cwd: string, given?: string): string {
  const found = startingManifest(cwd, given);
  if (existsSync(found)) return found;
  throw new Failure(`there is no Cargo.toml in ${cwd} or any directory above it`, {
    remedy: "run this inside a Rust project, or pass --manifest-path",
  });
}

/** Where there is no manifest, this gives the path that one would have in `cwd`. */
export function startingManifest(cwd: string, given?: string): string {
  if (given !== undefined) return checkGivenManifest(resolve(cwd, given));
  const candidates = ancestors(cwd).map((directory) => join(directory, "Cargo.toml"));
  return candidates.find((path) => existsSync(path)) ?? join(cwd, "Cargo.toml");
}

function checkGivenManifest(path: string): string {
  const remedy = "pass the path of a file named Cargo.toml to --manifest-path";
  if (!existsSync(path)) throw new Failure(`${path} does not exist`, { remedy });
  if (basename(path) !== "Cargo.toml" || !statSync(path).isFile())
    throw new Failure(`${path} is not a manifest`, { remedy });
  return path;
}
