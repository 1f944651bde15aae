import { app, type Behaviours, needs, pkg } from "./behaviour.ts";

const top = (text: string, files: Record<string, string>, cwd?: string) => ({
  files: { "Cargo.toml": `[workspace]\nresolver = "2"\n${text}`, ...files },
  cwd,
});
const two = {
  "crates/a/Cargo.toml": needs("a", "1.0.0", 'leaf = "1"'),
  "crates/b/Cargo.toml": needs("b", "1.0.0", 'extra = "1"'),
};
const inherits = (shared: string, own: string, edition = "2021", files = {}) =>
  top(`members = ["m"]\n[workspace.dependencies]\n${shared}`, {
    "m/Cargo.toml": pkg("m", "1.0.0", own, edition),
    ...files,
  });
const BARE = 'opt = { version = "1", default-features = false }';

export const WORKSPACES: Behaviours = {
  "a glob with an exclusion": top('members = ["crates/*"]\nexclude = ["crates/b"]', two),
  "an exclusion with dot and slash": top('members = ["./crates/*/"]\nexclude = ["./crates/b/"]', two),
  "an exclusion through the parent": top('members = ["crates/*"]\nexclude = ["crates/a/../b"]', two),
  "an exclusion that looks like a glob": top('members = ["crates/*"]\nexclude = ["crates/b*"]', two),
  "a member inside an exclusion": top('members = ["crates/a"]\nexclude = ["crates"]', two),
  "a glob of classes": top('members = ["cr?tes/[!b]"]', two),
  "a recursive glob": top('members = ["**/a"]', two),
  "a glob that matches a file": top('members = ["crates/*"]', { ...two, "crates/notes.txt": "" }),
  "a member that is a file": top('members = ["crates/a", "notes.txt"]', { ...two, "notes.txt": "" }),
  "a member listed twice": top('members = ["crates/a", "crates/b/../a"]', two),
  "a member outside the root": top(
    'members = ["../m"]',
    { "../m/Cargo.toml": pkg("m", "1.0.0", 'workspace = "../ws"\n[dependencies]\nleaf = "1"') },
    "../m",
  ),
  "a member by a dev path": app('[dev-dependencies]\nm = { path = "m" }\n[workspace]', {
    "m/Cargo.toml": pkg("m", "1.0.0", '[dev-dependencies]\nleaf = "1"'),
  }),
  "a path outside is no member": app('m = { path = "../m" }\n[workspace]', {
    "../m/Cargo.toml": pkg("m", "1.0.0", '[dev-dependencies]\nleaf = "1"'),
  }),
  "an excluded path dependency": app('m = { path = "m" }\n[workspace]\nexclude = ["m"]', {
    "m/Cargo.toml": pkg("m", "1.0.0", '[dev-dependencies]\ngone = { path = "gone" }'),
  }),
  "a start in an excluded package": top('members = ["crates/a"]\nexclude = ["crates/b"]', two, "crates/b"),
  "a workspace inside another": top(
    'members = ["crates/a"]',
    { ...two, "in/Cargo.toml": needs("in", "1.0.0", 'other = "1"\n[workspace]') },
    "in",
  ),
  "the root lists itself": app('leaf = "1"\n[workspace]\nmembers = [".", ""]'),
  "a dev cycle": app('m = { path = "m" }\n[workspace]', {
    "m/Cargo.toml": pkg("m", "1.0.0", '[dev-dependencies]\napp = { path = ".." }'),
  }),
  "two paths of one name": app('one = { path = "one", package = "m" }\ntwo = { path = "two", package = "m" }', {
    "one/Cargo.toml": pkg("m"),
    "two/Cargo.toml": pkg("m", "2.0.0"),
  }),
  "a path with a prerelease and no requirement": app('m = { path = "m" }', { "m/Cargo.toml": pkg("m", "1.0.0-dev") }),
  "a package without a version": app('m = { path = "m" }', { "m/Cargo.toml": '[package]\nname = "m"' }),
  "old spellings": {
    files: {
      "Cargo.toml":
        '[project]\nname = "app"\nversion = "1.0.0"\n[dev_dependencies]\nopt = { version = "1", default_features = false }',
    },
  },
  "TOML 1.1": app('opt = {\n  version = "\\x31", # why\n  features = ["more"],\n}'),
  "a byte order mark": { files: { "Cargo.toml": `\uFEFF${needs("app", "1.0.0", 'leaf = "1"')}` } },
  "numbers of 64 bits": app('huge = "<1.0.18446744073709551615"'),
  "a name in mixed case": app('Mixed_Case = "1"'),
  "a registry from the environment": app(
    'leaf = { version = "1", registry = "my-other" }',
    {},
    { env: { CARGO_REGISTRIES_MY_OTHER_INDEX: "https://second.example/index" } },
  ),
  "one name in two registries": app(
    'bridge = { version = "1", registry = "second" }\nleaf = { version = "1", registry = "second" }',
  ),
  "a path with a registry": app('m = { path = "m", version = "1", registry = "second" }', { "m/Cargo.toml": pkg("m") }),
  "one repository by two references": app(
    'one = { git = "GIT", package = "leaf" }\n[build-dependencies]\ntwo = { git = "GIT", branch = "main", package = "leaf" }',
    {},
    { repository: { "Cargo.toml": pkg("leaf") } },
  ),
};

export const INHERITANCE: Behaviours = {
  "features add up": inherits(
    'opt = { version = "1", default-features = false, features = ["more"] }',
    '[dependencies]\nopt = { workspace = true, features = ["extra"] }',
  ),
  "default features stay off": inherits(BARE, "[dependencies]\nopt.workspace = true", "2024"),
  "default features go on": inherits(
    BARE,
    "[dependencies]\nopt = { workspace = true, default-features = true }",
    "2024",
  ),
  "default features stay on before 2024": inherits(
    'opt = "1"',
    "[dependencies]\nopt = { workspace = true, default-features = false }",
  ),
  "an optional dependency": inherits('opt = "1"', "[dependencies]\nopt = { workspace = true, optional = true }"),
  "a renamed dependency": inherits(
    'new = { version = "1", package = "leaf" }',
    "[target.'cfg(all())'.build-dependencies]\nnew.workspace = true",
  ),
  "a path from the root": inherits('p = { path = "p" }', "[dependencies]\np.workspace = true", "2021", {
    "p/Cargo.toml": pkg("p"),
  }),
  "keys beside it are ignored": inherits(
    'leaf = "1"',
    '[dependencies]\nleaf = { workspace = true, version = "2", package = "extra" }',
  ),
  "from another workspace": app('m = { path = "../far/m" }', {
    "../far/Cargo.toml": '[workspace]\nmembers = ["m"]\npackage.version = "4.0.0"\ndependencies.leaf = "2"',
    "../far/m/Cargo.toml": '[package]\nname = "m"\nversion.workspace = true\n[dependencies]\nleaf.workspace = true',
  }),
  "an edition that sets the resolver": {
    files: {
      "Cargo.toml": `[package]\nname = "app"\nedition.workspace = true\n[workspace.package]\nedition = "2021"\n[dependencies]\n${BARE}\n[target.'cfg(any())'.dependencies]\nopt = "1"`,
    },
  },
};

const OPTIONAL = 'opt = { version = "1", optional = true, default-features = false }';

export const FEATURES: Behaviours = {
  "a weak feature of a dependency that is off": app(`${OPTIONAL}\n[features]\ndefault = ["opt?/more"]`),
  "a weak feature that comes first": app(`${OPTIONAL}\n[features]\ndefault = ["opt?/more", "dep:opt"]`),
  "a feature of a hidden dependency": app(`${OPTIONAL}\n[features]\ndefault = ["opt/more"]\nx = ["dep:opt"]`),
  "a feature named as its dependency": app(
    `${OPTIONAL}\nleaf = { version = "1", optional = true }\n[features]\ndefault = ["opt/more"]\nopt = ["dep:opt", "leaf"]`,
  ),
  "a feature named as a required dependency": app(
    `${BARE}\nleaf = { version = "1", optional = true }\n[features]\ndefault = ["opt/more"]\nopt = ["leaf"]`,
  ),
  "a feature of a dev-dependency": app(`[dev-dependencies]\n${BARE}\n[features]\ndefault = ["opt/more"]`),
  "a feature of a dependency for no platform": app(
    `[target.'cfg(any())'.dependencies]\n${OPTIONAL}\n[features]\ndefault = ["opt/more"]`,
  ),
  "a default that is not declared": app('leaf = { version = "1", features = ["default"] }', {}, { isRefused: true }),
  "a procedural macro's features": app(`${BARE}\nderive = "1"`),
  "a dependency on itself": app(`${OPTIONAL}\n[dev-dependencies]\napp = { path = ".", features = ["opt"] }`),
};

const MID = 'mid = "1"';
const edited = (lock: (text: string) => string, isRefused = false) => app(MID, {}, { lock, isRefused });
const SOURCE = "registry+https://github.com/rust-lang/crates.io-index";

export const LOCKFILES: Behaviours = {
  "of format 3": edited((text) => text.replace("version = 4", "version = 3")),
  "of format 2": edited((text) => text.replace("version = 4", "")),
  "from the future": edited((text) => text.replace("version = 4", "version = 9"), true),
  "with full ids": edited((text) => text.replace(' "leaf",', ` "leaf 1.1.0 (${SOURCE})",`)),
  "with a root table": edited((text) => text.replace("version = 4", "").replace("[[package]]", "[root]")),
  "with Windows line ends": edited((text) => text.replaceAll("\n", "\r\n")),
  "with an edge listed twice": edited((text) => text.replace(' "leaf",', ' "leaf",\n "leaf",')),
  "with a table of metadata": edited((text) => `${text}\n[metadata]\nnote = "x"\n`),
  "with a wrong checksum": edited((text) => text.replace(/checksum = "..../, 'checksum = "0000'), true),
  "with a missing edge": edited((text) => text.replace(' "leaf",\n', ""), true),
  "with a member that is gone": app(
    `${MID}\n[workspace]\nmembers = ["m"]`,
    { "m/Cargo.toml": needs("m", "1.0.0", MID) },
    { later: app(MID).files },
  ),
  "with a path dependency that is gone": app(
    `${MID}\nm = { path = "m" }`,
    { "m/Cargo.toml": pkg("m") },
    { later: app(MID).files },
  ),
  "with a path dependency that has moved": app(
    'm = { path = "m" }',
    { "m/Cargo.toml": pkg("m"), "n/Cargo.toml": pkg("m") },
    { later: app('m = { path = "n" }').files },
  ),
  "with a crate that is gone": app(`${MID}\nextra = "1"`, {}, { later: app(MID).files, isRefused: true }),
  "with a wide requirement on the higher version": app(`wide = "1"\n${MID}`),
  "with a renamed key": app('leaf = "1"', {}, { later: app('new = { package = "leaf", version = "1" }').files }),
};
