// Writes src/project/cargo/target-table.json from the installed rustc. Run it when a Rust release adds targets.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";

const KEYS = ["arch", "vendor", "os", "env", "abi", "family", "endian", "pointer_width", "has_atomic", "feature"];
const columns = [...KEYS.map((key) => `target_${key}`), "panic"];
// Cargo asks with these crate types, which decides whether `crt-static` is listed.
const crateTypes = ["bin", "rlib", "dylib", "cdylib", "staticlib", "proc-macro"].map((type) => `--crate-type=${type}`);

const rustc = (...args) => execFileSync("rustc", args, { encoding: "utf8", stdio: "pipe" }).trim().split(/\r?\n/);

function row(triple) {
  const pairs = rustc("--print=cfg", `--target=${triple}`, ...crateTypes).map((line) =>
    line.replaceAll('"', "").split("="),
  );
  return columns.map((column) => pairs.flatMap(([key, value]) => (key === column ? [value] : [])).join(" ")).join("|");
}

const targets = Object.fromEntries(rustc("--print=target-list").map((triple) => [triple, row(triple)]));
const table = { rustc: rustc("--version")[0].split(" ")[1], columns: columns.join("|"), targets };
writeFileSync(
  new URL("../src/project/cargo/target-table.json", import.meta.url),
  `${JSON.stringify(table, null, 2)}\n`,
);
