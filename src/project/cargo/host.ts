import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { unlessThrown } from "../../base/failure.ts";

/** Cargo takes this name for the current machine wherever a target is named. */
export const HOST_TUPLE = "host-tuple";

const ARCHITECTURES: Readonly<Record<string, string>> = {
  x64: "x86_64",
  ia32: "i686",
  arm64: "aarch64",
  arm: "armv7",
  ppc64: "powerpc64le",
  riscv64: "riscv64gc",
  loong64: "loongarch64",
};

const SYSTEMS: Readonly<Record<string, string>> = {
  darwin: "apple-darwin",
  win32: "pc-windows-msvc",
  android: "linux-android",
  sunos: "unknown-illumos",
  aix: "ibm-aix",
};

export function tripleNamed(name: string, environment: Environment): string {
  return name === HOST_TUPLE ? hostTriple(environment) : name;
}

/** Gives the triple of the toolchain that rustup would install here. `ldd` is the C library's own script. */
export function hostTriple(environment: Environment, ldd = "/usr/bin/ldd"): string {
  const { architecture, platform, variables, cwd, home } = environment;
  const rustupHome = variables.RUSTUP_HOME ? resolve(cwd, variables.RUSTUP_HOME) : join(home, ".rustup");
  const chosen = /^default_host_t(?:riple|uple) *= *"([\w.-]+)"/m.exec(textOf(join(rustupHome, "settings.toml")));
  if (chosen?.[1]) return chosen[1];
  const processor = ARCHITECTURES[architecture] ?? architecture;
  if (platform !== "linux") return `${processor}-${SYSTEMS[platform] ?? `unknown-${platform}`}`;
  const library = textOf(ldd).includes("musl") ? "musl" : "gnu";
  return `${processor}-unknown-linux-${library}${architecture === "arm" ? "eabihf" : ""}`;
}

/** These files are hints, so one that cannot be read says nothing. */
function textOf(path: string): string {
  return unlessThrown(() => readFileSync(path, "latin1")) ?? "";
}
