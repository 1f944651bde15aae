import { existsSync } from "node:fs";
import { isAbsolute, join, posix, relative, sep } from "node:path";
import { Failure } from "../../base/failure.ts";
import { ancestors } from "../../base/files/paths.ts";
import { trackedPaths } from "../../base/git/tracked-files.ts";
import { getOrInsert } from "../../base/memoize.ts";
import type { Place } from "../../base/place.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { isCratesIo } from "../../project/cargo/source.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { nameFrom, repositoryRootOf } from "../../project/repository/layout.ts";
import { type Location, locationOf } from "../location.ts";
import type { Report } from "../report.ts";

/** An anchor is a place that a code host can show. */
export interface Anchor extends Location {
  /** The path starts at the top of the repository, and uses `/`. */
  readonly path: string;
  readonly message: string;
}

export function pathBelow(directory: string, path: string): string | undefined {
  if (!isAbsolute(path)) return undefined;
  const parts = relative(directory, path).split(sep);
  return parts[0] === ".." || isAbsolute(parts.join(sep)) ? undefined : parts.join("/");
}

function trackedManifests(root: string): string[] {
  try {
    return trackedPaths(root, ["Cargo.lock", "Cargo.toml"]);
  } catch (error) {
    // A workspace is then named by its directory, which is always unique.
    if (error instanceof Failure) return [];
    throw error;
  }
}

/** A lockfile marks a workspace. Where this one has committed none, any manifest may. */
function isOutermost(directory: string, tracked: readonly string[]): boolean {
  const marker = ["Cargo.lock", "Cargo.toml"].find((name) => tracked.includes(`${directory}/${name}`));
  const isRival = (path: string): boolean => {
    const name = posix.basename(path);
    const isAbove = name === "Cargo.toml" && directory.startsWith(path.slice(0, -name.length));
    return !path.startsWith(`${directory}/`) && (name === marker || isAbove);
  };
  return marker !== undefined && !tracked.some(isRival);
}

/** Names files and crates as they are called on any machine that has the repository. */
export class CiRepository {
  private readonly project: Project;
  private readonly projects: ReadonlyMap<string, Project>;
  private readonly names = new Map<Project, string>();
  private readonly root: string;
  private readonly paths = new Map<string, string | undefined>();

  constructor({ project, repository }: Pick<Report, "project" | "repository">) {
    const { cwd, variables } = project.environment;
    const above = ancestors(project.workspace.directory);
    const checkouts = [variables.GITHUB_WORKSPACE, variables.CI_PROJECT_DIR, cwd];
    this.project = project;
    this.projects = new Map(repository?.checked.map(({ name, report }) => [name, report.project]));
    this.root =
      repositoryRootOf(project.workspace.directory) ??
      checkouts.find((directory) => directory !== undefined && above.includes(directory)) ??
      repository?.top ??
      project.workspace.directory;
  }

  /** Tells the workspaces of a repository apart. It is empty for the one that has none above or beside it. */
  workspaceName(diagnostic: Diagnostic): string {
    const project = this.projectOf(diagnostic);
    return getOrInsert(this.names, project, () => {
      const path = pathBelow(this.root, project.workspace.directory) ?? "";
      return path === "" || isOutermost(path, trackedManifests(this.root)) ? "" : path;
    });
  }

  private projectOf({ workspaces = [] }: Diagnostic): Project {
    return this.projects.get(workspaces[0] ?? "") ?? this.project;
  }

  /** Returns undefined for a file that is not the repository's. CI jobs often keep Cargo's downloads inside it. */
  pathOf(file: string): string | undefined {
    if (!this.paths.has(file)) {
      const downloads = ["registry", "git"].map((name) => join(this.project.cargoConfig.home, name));
      const isOwn = downloads.every((each) => !pathBelow(each, file)) && existsSync(file);
      this.paths.set(file, isOwn ? pathBelow(this.root, file) : undefined);
    }
    return this.paths.get(file);
  }

  /** Returns its labels in the repository, or else its crate's entry in the lockfile, or the top of the workspace. */
  anchorsOf(diagnostic: Diagnostic): [Anchor, ...Anchor[]] {
    const { labels = [], subjects = [] } = diagnostic;
    const [first, ...others] = labels.flatMap(({ place, message }) => this.anchorAt(place, message));
    if (first) return [first, ...others];
    const entry = subjects[0]?.crate.lockPlace;
    return [(entry && this.anchorAt(entry, "")[0]) ?? this.topAnchor(this.projectOf(diagnostic))];
  }

  private topAnchor({ workspace: { file } }: Project): Anchor {
    return {
      ...locationOf({ file, span: { start: 0, end: 0 } }),
      message: "",
      path: this.pathOf(file.path) ?? "Cargo.toml",
    };
  }

  /** Returns `name@version`, after `SOURCE#` unless that is crates.io. */
  idOf({ name, version, source }: Crate): string {
    if (isCratesIo(source)) return `${name}@${version}`;
    const origin = source.kind === "path" ? `path+${nameFrom(this.root, source.directory)}` : source.id;
    return `${origin}#${name}@${version}`;
  }

  private anchorAt(place: Place, message: string): Anchor[] {
    const path = this.pathOf(place.file.path);
    return path === undefined ? [] : [{ ...locationOf(place), path, message }];
  }
}
