import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { ancestors } from "../../base/files/ancestors.ts";
import { isInside } from "../../base/files/safe-path.ts";
import type { CargoConfig } from "./config.ts";
import { readConfigFiles } from "./config-files.ts";
import type { Fields } from "./fields.ts";

export const TRUST_VARIABLE = "DENY_TRUST_CARGO_CONFIG";

const REPOSITORY_MARKS = [".git", ".hg", ".jj", ".svn"];
const PROJECT_MARKS = ["Cargo.toml", "Cargo.lock"];

/** The files that came with the project under check. They are data, so no program that only they name is run. */
export class Checkout {
  /** The user has allowed it to name programs. */
  readonly isTrusted: boolean;
  private readonly roots: readonly string[];
  private readonly usersFiles: ReadonlySet<string>;

  constructor({ variables, home }: Environment, config: CargoConfig) {
    this.isTrusted = /^(?:1|true)$/i.test(variables[TRUST_VARIABLE] ?? "");
    // A temporary stand-in for a project links to the real one's manifest.
    const directories = [config.directory, dirname(realPathOf(join(config.directory, "Cargo.toml")))];
    this.roots = directories.flatMap((directory) => rootOf(directory, home) ?? []).map(realPathOf);
    // Without a repository, nothing shows how far up the checkout reaches.
    const repository = repositoryOf(config.directory, home);
    const above = repository === undefined ? home : dirname(repository);
    this.usersFiles = new Set(this.outside(readConfigFiles(above, config.home)));
  }

  /** Also if only a link leads there. */
  holds(path: string): boolean {
    const real = realPathOf(path);
    return this.roots.some((root) => isInside(root, real));
  }

  /** Whether the user wrote a config file. One that only the checkout includes is the checkout's, wherever it lies. */
  isUsers(layer: Fields): boolean {
    return this.usersFiles.has(layer.place.file.path);
  }

  private outside(layers: readonly Fields[]): string[] {
    const paths = layers.map((layer) => layer.place.file.path);
    const outside = paths.filter((path) => !this.holds(path));
    // If a file of the checkout is among them, it may be what included any other.
    return outside.length === paths.length ? paths : outside.filter(isFoundWithoutInclude);
  }
}

function isFoundWithoutInclude(path: string): boolean {
  return /^config(?:\.toml)?$/.test(basename(path)) && basename(dirname(path)) === ".cargo";
}

function rootOf(directory: string, home: string): string | undefined {
  return repositoryOf(directory, home) ?? marked(directory, PROJECT_MARKS).at(-1);
}

/** The outermost, since a submodule comes with its parent. A repository of the user's dot files is not its parent. */
function repositoryOf(directory: string, home: string): string | undefined {
  const repositories = marked(directory, REPOSITORY_MARKS);
  return repositories.findLast((repository) => !isInside(repository, home)) ?? repositories[0];
}

function marked(directory: string, marks: readonly string[]): string[] {
  return ancestors(directory).filter((parent) => marks.some((mark) => existsSync(join(parent, mark))));
}

function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
  }
}
