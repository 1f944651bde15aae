import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { ancestors, isInside, realPathOf } from "../../base/files/paths.ts";
import type { TableReader } from "../../base/toml/table-reader.ts";
import type { CargoConfig } from "./config.ts";
import { readConfigFiles } from "./config-files.ts";

export const TRUST_VARIABLE = "DENY_TRUST_CARGO_CONFIG";

const REPOSITORY_MARKS = [".git", ".hg", ".jj", ".svn"];
/** CI services name the checkout in these variables. It may have come as an archive, without `.git`. */
const ROOT_VARIABLES = ["GITHUB_WORKSPACE", "CI_PROJECT_DIR"];
const PROJECT_MARKS = ["Cargo.toml", "Cargo.lock"];

/**
 * A checkout is the files that came with the project under check. They are data, so no program that only they name is
 * run.
 */
export class Checkout {
  /** The user has allowed the checkout to name programs. */
  readonly isTrusted: boolean;
  private readonly roots: readonly string[];
  private readonly usersFiles: ReadonlySet<string>;

  /** `original` is the real directory, if the config is that of a temporary copy. */
  constructor({ variables, home }: Environment, config: CargoConfig, original = config.directory) {
    this.isTrusted = /^(?:1|true)$/i.test(variables[TRUST_VARIABLE] ?? "");
    // The user's way to the manifest may be a link into another directory, which then came with the project too.
    const directories = [config.directory, original, dirname(realPathOf(join(original, "Cargo.toml")))];
    const stated = ROOT_VARIABLES.flatMap((name) => variables[name] || []);
    const found = directories.flatMap((directory) => rootsOf(directory, home));
    this.roots = [...found, ...stated].map(realPathOf);
    // Only `.git` shows how far up the checkout reaches, since any other mark can be committed to git.
    const repository = repositoryOf(config.directory, home, ".git");
    const above = repository === undefined ? home : dirname(repository);
    this.usersFiles = new Set(this.outside(readConfigFiles(above, config.home)));
  }

  /** A path that leads into the checkout through a link counts too. */
  holds(path: string): boolean {
    const real = realPathOf(path);
    return this.roots.some((root) => isInside(root, real));
  }

  /** Tells whether the user wrote a config file. A file that only the checkout includes is the checkout's. */
  isUsers(layer: TableReader): boolean {
    return this.usersFiles.has(layer.place.file.path);
  }

  private outside(layers: readonly TableReader[]): string[] {
    const paths = layers.map((layer) => layer.place.file.path);
    const outside = paths.filter((path) => !this.holds(path));
    // If a file of the checkout is among them, it may be what included any other.
    return outside.length === paths.length ? paths : outside.filter(isFoundWithoutInclude);
  }
}

function isFoundWithoutInclude(path: string): boolean {
  return /^config(?:\.toml)?$/.test(basename(path)) && basename(dirname(path)) === ".cargo";
}

function rootsOf(directory: string, home: string): string[] {
  const repositories = REPOSITORY_MARKS.map((mark) => repositoryOf(directory, home, mark));
  const project = repositories[0] ? undefined : marked(directory, PROJECT_MARKS).at(-1);
  return [...repositories, project].filter((root) => root !== undefined);
}

/**
 * Finds the outermost repository, since a submodule comes with its parent. A repository of the user's dot files does
 * not count.
 */
function repositoryOf(directory: string, home: string, mark: string): string | undefined {
  const repositories = marked(directory, [mark]);
  return repositories.findLast((repository) => !isInside(repository, home)) ?? repositories[0];
}

function marked(directory: string, marks: readonly string[]): string[] {
  return ancestors(directory).filter((parent) => marks.some((mark) => existsSync(join(parent, mark))));
}
