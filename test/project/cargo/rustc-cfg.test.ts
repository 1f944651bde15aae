import { join } from "node:path";
import { expect, test } from "vitest";
import { hostTriple } from "../../../src/project/cargo/host.ts";
import { evaluateCfg, tryParseCfg } from "../../../src/project/cargo/platform.ts";
import { rustcCfg } from "../../../src/project/cargo/rustc-cfg.ts";
import { environmentFor } from "../../support/environment.ts";
import { projectAt } from "../../support/project.ts";
import { scratch } from "../../support/scratch.ts";

const LINUX = "x86_64-unknown-linux-gnu";
const feature = (name: string) => `target_feature = "${name}"`;

test.each([
  ["debug_assertions", "", true],
  ["debug_assertions", "-C opt-level=3", false],
  ["debug_assertions", "-O -Copt-level=0", true],
  ["debug_assertions", "-Cdebug-assertions -O", true],
  ["false", "--cfg r#false", false],
  [feature("avx2"), "", false],
  [feature("sse4.1"), "-Ctarget-feature=+avx2", true],
  [feature("aes"), "-Ctarget-feature=+avx2", false],
  [feature("avx2"), "-Ctarget-feature=+avx2,-avx", false],
  [feature("avx2"), "-Ctarget-feature=+crt-static", false],
  [feature("avx2"), "-Ctarget-feature=+newer", undefined],
  [feature("avx2"), "-Ctarget-cpu=native", undefined],
  [feature("avx2"), "-Ctarget-feature=+avx2 -Ctarget-cpu=native", true],
  [feature("x87"), "", undefined],
  ["not(target_thread_local)", "", undefined],
  ["any(unix, target_thread_local)", "", true],
  ["all(windows, target_thread_local)", "", false],
  ["custom", "@flags.txt", undefined],
  ["custom", "--cfg custom/**/", undefined],
  ['a = "b"', '--cfg a=r"b"', undefined],
  ['a = "b"', '--cfg a="\\x62"', undefined],
  ["windows", "--target=x86_64-pc-windows-msvc", undefined],
  ["debug_assertions", "-gO", false],
  ["debug_assertions", "-gCopt-level=2", false],
  ["debug_assertions", "-gv", true],
])("on Linux, %s under '%s' is %s", (text, flags, expected) => {
  expect(evaluateCfg(tryParseCfg(text), rustcCfg(LINUX, flags.split(" ")))).toBe(expected);
});

test.each([
  ["x64", { ldd: "# This file is part of the GNU C Library." }, LINUX],
  ["x64", { ldd: 'exec /lib/ld-musl-x86_64.so.1 --list "$@"' }, "x86_64-unknown-linux-musl"],
  ["arm", {}, "armv7-unknown-linux-gnueabihf"],
  ["x64", { ".rustup/settings.toml": 'default_host_triple = "i686-unknown-linux-gnu"' }, "i686-unknown-linux-gnu"],
] as const)("a %s machine with %j is %s", (architecture, files, expected) => {
  const directory = scratch(files);
  const environment = { ...environmentFor(projectAt(directory)), platform: "linux" as const, architecture };
  expect(hostTriple(environment, join(directory, "ldd"))).toBe(expected);
});
