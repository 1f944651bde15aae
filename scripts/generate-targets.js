// Writes src/project/cargo/target-table.json from the installed rustc. Run it when a Rust release adds targets.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

const KEYS = ["arch", "vendor", "os", "env", "abi", "family", "endian", "pointer_width", "has_atomic", "feature"];
const columns = [...KEYS.map((key) => `target_${key}`), "panic"];
// Cargo asks with these crate types, which decides whether `crt-static` is listed.
const crateTypes = ["bin", "rlib", "dylib", "cdylib", "staticlib", "proc-macro"].map((type) => `--crate-type=${type}`);
const AS_NIGHTLY = { ...process.env, RUSTC_BOOTSTRAP: "1" };

/** rustc refuses some sets of features, but prints their values first. */
function linesOf(program, args, env) {
  const { stdout, stderr } = spawnSync(program, args, { encoding: "utf8", env });
  if (!stdout) throw new Error(`${program} ${args.join(" ")} printed nothing: ${stderr}`);
  return stdout.trim().split(/\r?\n/);
}

const compiler = join(linesOf("rustc", ["--print=sysroot"])[0], "bin", "rustc");
const rustc = (args, env) => linesOf(compiler, args, env);

function cfgOf(triple, flags = [], env = process.env) {
  const lines = rustc(["--print=cfg", `--target=${triple}`, ...crateTypes, ...flags], env);
  const pairs = lines.map((line) => line.replaceAll('"', "").split("="));
  return (column) => pairs.flatMap(([key, value]) => (key === column ? [value] : []));
}

const featuresOf = (...args) => cfgOf(...args)("target_feature").filter((name) => name !== "crt-static");

/** Each stable feature of the triple's architecture, with those that come with it. */
function impliedFeatures(triple) {
  const listing = rustc(["--print=target-features", `--target=${triple}`]);
  const names = listing.slice(1, listing.indexOf("")).map((line) => line.trim().split(" ")[0]);
  const stable = featuresOf(triple, [`-Ctarget-feature=${names.map((name) => `+${name}`)}`]);
  const noneOn = stable.map((name) => `-${name}`);
  const baseline = featuresOf(triple, [`-Ctarget-feature=${noneOn}`]);
  const implied = (name) =>
    featuresOf(triple, [`-Ctarget-feature=${noneOn},+${name}`]).filter(
      (other) => other !== name && !baseline.includes(other),
    );
  return Object.fromEntries(stable.map((name) => [name, implied(name).join(" ")]));
}

const table = {
  rustc: rustc(["--version"])[0].split(" ")[1],
  columns: columns.join("|"),
  targets: {},
  unstableFeatures: {},
  impliedFeatures: {},
};
for (const triple of rustc(["--print=target-list"])) {
  const valuesOf = cfgOf(triple);
  table.targets[triple] = columns.map((column) => valuesOf(column).join(" ")).join("|");
  const unstable = featuresOf(triple, [], AS_NIGHTLY).filter((name) => !valuesOf("target_feature").includes(name));
  if (unstable.length > 0) table.unstableFeatures[triple] = unstable.join(" ");
  table.impliedFeatures[valuesOf("target_arch")[0]] ??= impliedFeatures(triple);
}
writeFileSync(
  new URL("../src/project/cargo/target-table.json", import.meta.url),
  `${JSON.stringify(table, null, 2)}\n`,
);
