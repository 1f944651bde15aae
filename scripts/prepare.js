// Builds the package when npm installs it from a checkout or a git URL. A tarball is already built and never runs this.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";

const root = process.cwd();
const run = (...args) => execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });

/** A global install leaves out the development dependencies, which the build needs. */
function installBuildTools() {
  if (existsSync(join(root, "node_modules", "rolldown"))) return;
  const local = ["--global=false", "--location=project", "--prefix", root];
  run(process.env.npm_execpath, "ci", ...local, "--include=dev", "--ignore-scripts", "--dry-run=false");
}

/**
 * For `npm install --global GIT-URL`, npm links its temporary clone into the global folder, unpacks the finished package
 * through that link and then deletes the clone. A real directory in place of the link keeps the package.
 */
function detachTemporaryClone() {
  const { _PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  if (!isGitInstall || !prefix) return;
  const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink()) return;
  if (realpathSync(installed) !== realpathSync(root)) return;
  rmSync(installed);
  mkdirSync(installed);
}

installBuildTools();
run("scripts/build.js");
detachTemporaryClone();
