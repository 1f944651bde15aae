// Builds a checkout, for npm, the action and the hook. A tarball is already built and never runs this.
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { npm } from "./npm.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/** npm only warns of `engines`, and the bundler then fails with a trace that does not name the cause. */
function requireSupportedNode() {
  const range = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).engines.node;
  const [major, minor] = process.versions.node.split(".").map(Number);
  const isSupported = [...range.matchAll(/(\^|>=)(\d+)\.(\d+)/g)].some(([, operator, first, second]) =>
    major === Number(first) ? minor >= Number(second) : operator === ">=" && major > Number(first),
  );
  if (isSupported) return;
  console.error(`error: building deny needs Node.js ${range}, and this is ${process.versions.node}`);
  process.exit(1);
}

/** A global install leaves out the development dependencies, which the build needs. */
function installBuildTools() {
  if (existsSync(join(root, "node_modules", "rolldown"))) return;
  const local = ["--global=false", "--location=project", "--prefix=."];
  npm(root, ["ci", ...local, "--include=dev", "--include=optional", "--ignore-scripts", "--dry-run=false"]);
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

requireSupportedNode();
installBuildTools();
await import("./build.js");
detachTemporaryClone();
