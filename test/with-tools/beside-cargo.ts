import { rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { projectAt } from "../support/project.ts";
import { sourceFiles } from "../support/project-packages.ts";
import { deny, runProgram } from "../support/run.ts";
import { type Files, scratch, writeFiles } from "../support/scratch.ts";

export interface Trial {
  /** The declaration of `leaf`. */
  leaf: object;
  /** Written into the project, which is also the home directory. */
  files?: Files;
  /** `~` stands for the project. */
  variables?: Record<string, string | undefined>;
  /** The variables under which the lockfile is made, if not the same. */
  lockingVariables?: Record<string, string | undefined>;
  afterLocking?(): unknown;
}

/** The licenses of `leaf` and its dependencies as each tool finds them with nothing downloaded, or "fails". */
export async function licensesByBoth({ leaf, files = {}, variables = {}, lockingVariables, afterLocking }: Trial) {
  const project = projectAt(scratch(sourceFiles({ name: "app", dependencies: { leaf } })));
  writeFiles(project.directory, { "deny.toml": '[licenses]\nallow = ["MIT"]\n', ...files });
  const envOf = (own: object) => ({
    RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), ".rustup"),
    HOME: project.directory,
    CARGO_NET_RETRY: "0",
    SSL_CERT_FILE: undefined,
    SSL_CERT_DIR: undefined,
    GIT_SSL_CAINFO: undefined,
    ...Object.fromEntries(Object.entries(own).map(([name, value]) => [name, value?.replace("~", project.directory)])),
  });
  const forget = () => {
    for (const area of ["git", "registry"])
      rmSync(join(project.env.CARGO_HOME, area), { recursive: true, force: true });
  };
  const locking = await runProgram("cargo", ["generate-lockfile"], project, {
    env: envOf(lockingVariables ?? variables),
  });
  if (locking.status !== 0) throw new Error(locking.stderr);
  await afterLocking?.();
  const env = envOf(variables);
  forget();
  const tree = await runProgram("cargo", ["tree", "--locked", "--prefix=none", "-f{l}"], project, { env });
  forget();
  const list = await deny(project, ["--locked", "list", "--format", "json"], { env });
  const named = (licenses: string[]) =>
    licenses
      .filter((license) => license !== "MIT")
      .sort()
      .join(" ");
  return {
    cargo: tree.status === 0 ? named(tree.stdout.trim().split("\n")) : "fails",
    deny: list.status === 0 ? named(JSON.parse(list.stdout).licenses.map(([license]) => license)) : "fails",
    output: tree.stderr + list.stderr,
  };
}
