import type { Files } from "./scratch.ts";

const HEAD = (name: string) => `[package]\nname = "${name}"\nversion = "1.0.0"\n`;

/** A package whose description is its folder, so that a test can tell which copy was taken. */
export function packageIn(folder: string, name = "leaf", rest = "", sources = ["src/lib.rs"]): Files {
  return {
    [`${folder}/Cargo.toml`]: `${HEAD(name)}description = "${folder}"\n${rest}\n`,
    ...Object.fromEntries(sources.map((path) => [`${folder}/${path}`, ""])),
  };
}

const copies = (...folders: string[]): Files => Object.assign({}, ...folders.map((folder) => packageIn(folder)));
const top = (rest: string, ...folders: string[]): Files => ({ ...packageIn(".", "top", rest), ...copies(...folders) });
const uses = (table: string, key: string, path: string) =>
  `[${table}]\n${key} = { package = "leaf", path = "${path}" }\n`;

/** A first copy in `a` that Cargo may reject, and a sound one in `z`. */
const doubtful = (winner: string, rest: string, sources?: string[]): [string, Files, string] => [
  `${JSON.stringify(rest)} with ${sources ?? "a library"}`,
  { ...packageIn("a", "leaf", rest, sources), ...copies("z") },
  winner,
];

/** What each repository shows, its files, and the folder from which Cargo takes `leaf`. */
export const LAYOUTS: [string, Files, string][] = [
  ["depth comes before breadth", copies("a/deep/er", "b"), "a/deep/er"],
  ["a folder comes before those in it", copies("a", "a/a"), "a"],
  ["capitals come first", copies("a", "Z"), "Z"],
  ["names are compared, not paths", copies("a-b", "a/z"), "a/z"],
  ["dot folders are passed over", copies(".a", "b"), "b"],
  ["target beside a package is passed over", top("", "target/a", "z"), "z"],
  ["target beside a broken manifest too", { "Cargo.toml": "[", ...copies("target", "z") }, "z"],
  ["any other target is searched", copies("target", "z"), "target"],
  ["a path dependency comes first", top(uses("dependencies", "x", "z"), "a", "z"), "z"],
  ["a path dependency in a dot folder", top(uses("dev-dependencies", "x", ".x"), "a", ".x"), ".x"],
  ["a path dependency that is missing", top(uses("dependencies", "x", "absent"), "a"), "a"],
  ["build before dev", top(uses("dev-dependencies", "x", "a") + uses("build-dependencies", "y", "b"), "a", "b"), "b"],
  [
    "platforms by name",
    top(uses("target.z.dependencies", "x", "a") + uses("target.'cfg(unix)'.dev-dependencies", "y", "b"), "a", "b"),
    "b",
  ],
  [
    "an inherited path",
    top(`[dependencies]\nx.workspace = true\n${uses("workspace.dependencies", "x", "z")}`, "a", "z"),
    "z",
  ],
  ["members have no precedence", { "Cargo.toml": '[workspace]\nmembers = ["z"]', ...copies("a", "z") }, "a"],
  ["a rejected manifest leads nowhere", top(`edition = "2000"\n${uses("dependencies", "x", "z")}`, "a", "z"), "a"],
  ["an unreadable top", top('[dependencies]\nx = { version = "1", registry = "theirs" }', "a"), "a"],
  doubtful("z", "", []),
  doubtful("z", "", ["build.rs"]),
  doubtful("z", "autolib = false"),
  doubtful("z", "[lib]", ["src/main.rs"]),
  doubtful("a", '[lib]\npath = "absent.rs"', []),
  doubtful("a", "[lib]", ["src/leaf.rs"]),
  doubtful("z", 'edition = "2021"\n[lib]', ["src/leaf.rs"]),
  doubtful("a", "", ["src/main.rs"]),
  doubtful("a", "", ["examples/one/main.rs"]),
  doubtful("z", "autotests = false", ["tests/one.rs"]),
  doubtful("z", '[[bin]]\nname = "tool"'),
  doubtful("a", '[[example]]\nname = "absent"'),
  doubtful("z", '[[example]]\nname = "absent"', []),
  doubtful("z", '[[test]]\npath = "nameless.rs"'),
  doubtful("z", 'edition = "{{edition}}"'),
  doubtful("z", 'authors = "one"'),
  doubtful("z", "readme = 1"),
  doubtful("z", 'rust-version = "^1.70"'),
  doubtful("z", 'edition = "2024"\nrust-version = "1.70"'),
  doubtful("z", 'resolver = "new"'),
  doubtful("z", 'links = "z"'),
  doubtful("z", 'default-run = "absent"'),
  doubtful("z", "license.workspace = true"),
  doubtful("z", "[lints]\nworkspace = true"),
  doubtful("z", '[lib]\nname = "with-dash"'),
  doubtful("z", "[dependencies]\nx = {}"),
  doubtful("z", '[dependencies]\nx = { version = "1", branch = "b" }'),
  doubtful("z", '[dependencies]\n"{{name}}" = "1"'),
  doubtful("z", '[dev-dependencies]\nx = { version = "1", optional = true }'),
  doubtful("z", 'edition = "2024"\n[dev_dependencies]'),
  doubtful("a", "[dev_dependencies]"),
  doubtful("z", '[features]\nx = ["absent"]'),
  doubtful("z", '[features]\nx = ["absent/y"]'),
  doubtful("a", '[features]\nx = ["y/z"]\n[dev-dependencies]\ny = "1"'),
  doubtful("a", 'unknown = 1\nlicense = "not SPDX"'),
];
