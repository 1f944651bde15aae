import { app, type Behaviours, CONFIG, needs, OUTER_CONFIG, pkg } from "./behaviour.ts";

const MID = 'mid = "1"';
const leaf = (folder: string, version = "1.1.0", rest = "") => ({
  [`${folder}/Cargo.toml`]: pkg("leaf", version, rest),
});
const inGit = (version = "1.1.0", rest = "") => ({ repository: { "Cargo.toml": pkg("leaf", version, rest) } });
const patchTo = (folder: string) => `\n[patch.crates-io]\nleaf = { path = "${folder}" }\n`;

export const GIT_PACKAGES: Behaviours = {
  "with a final slash, beside one without": app(
    'leaf = { git = "GIT/" }\nm.path = "m"',
    { "m/Cargo.toml": needs("m", "1.0.0", 'leaf.git = "GIT"') },
    inGit(),
  ),
  "beside a broken manifest and a missing path": app(
    'leaf.git = "GIT"',
    {},
    {
      repository: {
        ...inGit().repository,
        "a/Cargo.toml": "!",
        "b/Cargo.toml": needs("b", "1.0.0", 'c.path = "../absent"'),
      },
    },
  ),
  "with a dev-dependency on a missing path": app(
    'leaf.git = "GIT"',
    {},
    inGit("1.1.0", '[dev-dependencies]\nc.path = "absent"'),
  ),
  "whose own patch is ignored": app(
    'leaf.git = "GIT"',
    {},
    {
      repository: {
        "Cargo.toml": needs("leaf", "1.1.0", 'extra = "1"\n[patch.crates-io]\nextra.path = "x"'),
        "x/Cargo.toml": pkg("extra"),
      },
    },
  ),
  "of a prerelease, without a requirement": app('leaf.git = "GIT"', {}, inGit("2.0.0-pre.1")),
  "that needs its namesake in the registry": app('leaf.git = "GIT"', {}, inGit("1.1.0", '[dependencies]\nleaf = "1"')),
  "in two versions, chosen by requirement": app(
    'leaf = { git = "GIT", version = "1" }\ntwo = { git = "GIT", version = "2", package = "leaf" }',
    {},
    { repository: { ...leaf("a"), ...leaf("b", "2.0.0") } },
  ),
};

export const OVERRIDES_THAT_MEET: Behaviours = {
  "a patch over one whose path is missing": app(MID + patchTo("absent"), {
    ...leaf("fork"),
    [CONFIG]: patchTo("fork"),
  }),
  // Unused patches for two registries are not tried: Cargo orders them by chance, and then refuses its own lockfile.
  "one fork as the patch for two registries": app(
    `${MID}\nbridge = { version = "1", registry = "second" }${patchTo("a")}[patch.second]\nleaf.path = "a"`,
    leaf("a"),
  ),
  "a patch that is added later and is newer than the lock": app(MID, leaf("fork", "1.2.0"), {
    later: app(MID + patchTo("fork")).files,
    isRefused: true,
  }),
  "a patch in the config that is added later": app(MID, leaf("fork"), {
    later: { [CONFIG]: patchTo("fork") },
    isRefused: true,
  }),
  "an unused patch that comes to fit": app(MID + patchTo("fork"), leaf("fork", "0.9.0"), {
    later: leaf("fork", "1.2.0"),
    isRefused: true,
  }),
  "a patch that is older than an exact requirement elsewhere": app(
    `leaf = "=1.0.0"\n${MID}${patchTo("fork")}`,
    leaf("fork", "1.0.0"),
  ),
  "a patch from git and one by path, compatible": app(
    `${MID}${patchTo("fork")}two = { git = "GIT", package = "leaf" }`,
    leaf("fork", "1.2.0"),
    inGit(),
  ),
  "a patch from git and one by path, under a star": app(
    `leaf = "*"${patchTo("fork")}two = { git = "GIT", package = "leaf" }`,
    leaf("fork", "2.2.0"),
    inGit(),
  ),
  "a patch from git with a version": app(
    `${MID}\n[patch.crates-io]\nleaf = { git = "GIT", version = "1" }`,
    {},
    inGit(),
  ),
  "two patches that both need the next major": app(
    `${MID}\nleaf = "2"${patchTo("a")}two = { path = "b", package = "leaf" }`,
    {
      ...leaf("a", "1.9.0", '[dependencies]\nleaf = "3.0.0-rc.1"'),
      ...leaf("b", "2.9.0", '[dependencies]\nleaf = "3.0.0-rc.1"'),
    },
  ),
  "a patch with a workspace of its own": app(
    `leaf = "1.1.0-pre.1"${patchTo("fork")}[workspace]\nexclude = ["fork"]`,
    leaf("fork", "1.1.0-pre.1", "[workspace]"),
  ),
  "a patch for a crate that only a patch has": app('fresh = "1"\n[patch.crates-io]\nfresh.path = "f"', {
    "f/Cargo.toml": pkg("fresh"),
  }),
  "a replacement inside a replacement": app(`${MID}\n[replace]\n"mid:1.0.0".path = "m"\n"leaf:1.1.0".path = "fork"`, {
    "m/Cargo.toml": needs("mid", "1.0.0", 'leaf = "1"'),
    ...leaf("fork"),
  }),
  "a replacement whose own path hides another": app(
    `${MID}\n[replace]\n"mid:1.0.0".git = "GIT"\n"leaf:1.1.0".git = "GIT"`,
    {},
    { repository: { "Cargo.toml": needs("mid", "1.0.0", 'leaf.path = "leaf"'), ...leaf("leaf") } },
  ),
  "a replacement that names the same repository": app(
    'leaf.git = "GIT"\n[replace]\n"leaf:1.1.0".git = "GIT"',
    {},
    inGit(),
  ),
  "a replacement with a star of its own": app(`${MID}\nextra = "1"\n[replace]\n"extra:1.0.0".path = "x"`, {
    "x/Cargo.toml": needs("extra", "1.0.0", 'leaf = "*"'),
  }),
  "a replacement whose features are ignored": app(
    `${MID}\n[replace]\n"leaf:1.1.0" = { path = "fork", default-features = false, features = ["x"] }`,
    leaf("fork", "1.1.0", "[features]\ndefault = []\nx = []"),
  ),
  "a replacement that is also a path without default features": app(
    `${MID}\nleaf = { path = "fork", default-features = false }\n[replace]\n"leaf:1.1.0".path = "fork"`,
    leaf(
      "fork",
      "1.1.0",
      '[dependencies]\nextra = { version = "1", optional = true }\n[features]\ndefault = ["extra"]',
    ),
  ),
  "a replacement by a member": app(
    `${MID}\n[workspace]\nmembers = ["fork"]\n[replace]\n"leaf:1.1.0".path = "fork"`,
    leaf("fork"),
  ),
  "a replacement beside a patch in the config": app(`${MID}\nextra = "1"\n[replace]\n"extra:1.0.0".path = "x"`, {
    "x/Cargo.toml": pkg("extra"),
    ...leaf("fork"),
    [CONFIG]: patchTo("fork"),
  }),
  "a paths override of a patched crate": app(MID + patchTo("a"), {
    ...leaf("a"),
    ...leaf("b"),
    [CONFIG]: 'paths = ["b"]',
  }),
  "a paths override of a replaced crate": app(`${MID}\n[replace]\n"leaf:1.1.0".path = "a"`, {
    ...leaf("a"),
    ...leaf("b"),
    [CONFIG]: 'paths = ["b"]',
  }),
};

const forks = { ...leaf("a"), ...leaf("b") };

export const INCLUDES: Behaviours = {
  "as an array of tables with unknown keys": app(MID, {
    ...forks,
    [CONFIG]: '[[include]]\npath = "a.toml"\nwhy = 1\n[[include]]\npath = "b.toml"',
    ".cargo/a.toml": patchTo("a"),
    ".cargo/b.toml": patchTo("b"),
  }),
  "below the later one, over the earlier one": app(MID, {
    ...forks,
    [CONFIG]: 'include = ["l.toml", "r.toml"]',
    ".cargo/l.toml": patchTo("a"),
    ".cargo/r.toml": 'include = ["d.toml"]',
    ".cargo/d.toml": patchTo("b"),
  }),
  "from the folder of the including file": app(MID, {
    ...forks,
    [CONFIG]: 'include = ["../etc/l.toml"]',
    "etc/l.toml": 'include = ["d.toml"]',
    "etc/d.toml": patchTo("a"),
    ".cargo/d.toml": "!",
  }),
  "of a near config, over a far config": app(MID, {
    ...forks,
    [CONFIG]: 'include = ["d.toml"]',
    ".cargo/d.toml": patchTo("a"),
    [OUTER_CONFIG]: patchTo("ws/b"),
  }),
  "of one file by two configs": app(MID, {
    ...forks,
    [CONFIG]: 'include = ["d.toml"]',
    ".cargo/d.toml": patchTo("a"),
    [OUTER_CONFIG]: 'include = ["../ws/.cargo/d.toml"]',
  }),
  "of one file twice": app(
    MID,
    {},
    { later: { [CONFIG]: 'include = ["d.toml", "d.toml"]', ".cargo/d.toml": "" }, isRefused: true },
  ),
};

const behind = (cfg: string, ...flags: string[]) =>
  app(`[target.'cfg(${cfg})'.dependencies]\nextra = "1"`, { [CONFIG]: `build.rustflags = ${JSON.stringify(flags)}` });

export const RARE_FLAGS: Behaviours = {
  "a raw string": behind('a = "b"', "--cfg", 'a=r#"b"#'),
  "an escape": behind('a = "b"', "--cfg", 'a="\\x62"'),
  "a comment": behind("a", "--cfg", "a/**/"),
  "a raw name": behind("a", "--cfg", "r#a"),
  "a target": behind("windows", "--target=x86_64-pc-windows-msvc"),
  "two options behind one dash": behind("not(debug_assertions)", "-gO"),
};
