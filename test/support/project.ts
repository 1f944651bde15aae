import { join } from "node:path";
import { stringify } from "smol-toml";
import { lockfileFor } from "./project-lockfile.ts";
import { type CrateSpec, type PackageSpec, packageManifest, sourceFiles } from "./project-packages.ts";
import { crateSources } from "./project-registry.ts";
import { type Files, scratch } from "./scratch.ts";

export type { CrateSpec, PackageSpec };

export interface ProjectSpec {
  /** The package at the top, named `app` unless it says otherwise. Leave it out, with `members`, for a virtual manifest. */
  root?: Partial<PackageSpec>;
  /** Each lies in a folder of its name, so siblings are `{ path: "../name" }`. */
  members?: PackageSpec[];
  /** Path packages that are not members; each lies in a folder of its name. */
  outside?: PackageSpec[];
  /** More keys for `[workspace]`. */
  workspace?: Record<string, unknown>;
  /** More tables for the top manifest, such as `patch`. */
  tables?: Record<string, unknown>;
  /** Registry and git packages. They are served from folders in the project through source replacement. */
  crates?: CrateSpec[];
  /** The text of deny.toml. */
  policy?: string;
  /** Written last, so they can take the place of generated files. */
  files?: Files;
}

export interface TestProject {
  directory: string;
  /** An empty Cargo home and an empty cache, both the project's own. */
  env: Record<string, string>;
}

const rootOf = ({ root, members = [] }: ProjectSpec) =>
  root || members.length === 0 ? { name: "app", ...root } : undefined;

/** The workspace's own packages, without a lockfile or registries. */
export function workspaceFiles(spec: ProjectSpec): Files {
  const { members = [], outside = [] } = spec;
  const root = rootOf(spec);
  const names = (packages: PackageSpec[]) => packages.map(({ name }) => name);
  const workspace = { members: names(members), exclude: names(outside), resolver: "2", ...spec.workspace };
  return {
    ...(root && sourceFiles(root)),
    ...Object.fromEntries(
      [...members, ...outside].flatMap((member) =>
        Object.entries(sourceFiles(member)).map(([path, text]) => [`${member.name}/${path}`, text]),
      ),
    ),
    "Cargo.toml": stringify({ ...(root && packageManifest(root)), workspace, ...spec.tables }),
  };
}

/** The files of a workspace that Cargo accepts under `--frozen`. */
export function projectFiles(spec: ProjectSpec): Files {
  const { members = [], crates = [] } = spec;
  const root = rootOf(spec);
  const { files, checksums } = crateSources(crates);
  return {
    ...files,
    ...workspaceFiles(spec),
    "Cargo.lock": lockfileFor({ ...spec, members: root ? [root, ...members] : members }, checksums),
    ...(spec.policy === undefined ? {} : { "deny.toml": spec.policy }),
    ...spec.files,
  };
}

/** Writes a workspace into a scratch directory. */
export function makeProject(spec: ProjectSpec = {}): TestProject {
  return projectAt(scratch(projectFiles(spec)));
}

export function projectAt(directory: string): TestProject {
  const home = scratch();
  return { directory, env: { CARGO_HOME: join(home, "cargo"), DENY_CACHE_DIR: join(home, "cache") } };
}
