import { CRATES_IO_INDEX } from "../../../src/project/cargo/source.ts";
import { app, type Behaviours, CONFIG, needs, OUTER_CONFIG, pkg, SECOND } from "./behaviour.ts";

const fork = (version = "1.1.0", rest = "") => ({ "fork/Cargo.toml": pkg("leaf", version, rest) });
const twoForks = (version = "1.1.0") => ({ ...fork(), "spare/Cargo.toml": pkg("leaf", version) });
const patch = (entry = 'path = "fork"', table = "crates-io") => `\n[patch.${table}]\nleaf = { ${entry} }\n`;
const replace = (spec: string, entry = 'path = "fork"') => `\n[replace]\n"${spec}" = { ${entry} }\n`;
const inGit = { repository: { "Cargo.toml": pkg("leaf", "1.1.0") } };
const paths = (...list: string[]) => ({ [CONFIG]: `paths = ${JSON.stringify(list)}` });
const MID = 'mid = "1"';

export const PATCHES: Behaviours = {
  "of a transitive crate": app(MID + patch(), fork()),
  "with an older version": app(MID + patch(), fork("1.0.0")),
  "with a version that the registry lacks": app(`leaf = "7"${patch()}`, fork("7.0.0")),
  "with a prerelease": app(`leaf = "3.0.0-rc.1"${patch()}`, fork("3.0.0-rc.2")),
  "that is unused": app(MID + patch(), fork("9.0.0")),
  "of one of two majors": app(`${MID}\nleaf = "2"${patch()}`, fork("2.5.0")),
  "twice by renaming": app(`${MID}\nleaf = "2"${patch()}two = { path = "spare", package = "leaf" }`, twoForks("2.0.0")),
  "with two compatible versions": app(`${MID}${patch()}two = { path = "spare", package = "leaf" }`, twoForks("1.2.0")),
  "under a wide requirement": app(`wide = "1"\n${MID}${patch()}`, fork()),
  "whose features are ignored": app(
    MID + patch('path = "fork", features = ["x"]'),
    fork("1.1.0", "[features]\nx = []"),
  ),
  "with build metadata": app(`leaf = "=1.1.0"${patch()}`, fork("1.1.0+mine")),
  "that needs another patch": app(`${MID}${patch()}extra = { path = "extra" }`, {
    ...fork("1.1.0", '[dependencies]\nextra = "1"'),
    "extra/Cargo.toml": pkg("extra"),
  }),
  "that needs the crate's next major": app(MID + patch(), fork("1.1.0", '[dependencies]\nleaf = "2"')),
  "by the root package": {
    files: { "Cargo.toml": pkg("leaf", "1.5.0", `[dev-dependencies]\n${MID}${patch('path = "."')}`) },
  },
  "by a member": app(`${MID}\n[workspace]\nmembers = ["fork"]${patch()}`, fork()),
  "in a member is ignored": app('m = { path = "m" }\n[workspace]', {
    "m/Cargo.toml": needs("m", "1.0.0", MID + patch('path = "../fork"')),
    ...fork(),
  }),
  "beside a path to the same fork": app(`${MID}\nleaf = { path = "fork" }${patch()}`, fork()),
  "from git": app(MID + patch('git = "GIT"'), {}, inGit),
  "from git that is unused": app(`leaf = "2"${patch('git = "GIT"')}`, {}, inGit),
  "of git": app(`leaf = { git = "GIT" }${patch(undefined, '"GIT"')}`, fork(), inGit),
  "of git in another spelling": app(
    `leaf = { git = "GIT", branch = "main" }${patch(undefined, '"GIT.git/"')}`,
    fork(),
    inGit,
  ),
  "of git from crates.io": app(`leaf = { git = "GIT" }${patch('version = "=1.1.0"', '"GIT"')}`, {}, inGit),
  "of a path inside a git package": app(`top = { git = "GIT" }${patch(undefined, '"GIT"')}`, fork(), {
    repository: {
      "Cargo.toml": needs("top", "1.0.0", 'leaf = { path = "leaf" }'),
      "leaf/Cargo.toml": pkg("leaf", "1.1.0"),
    },
  }),
  "of a second registry by name": app(
    `${MID}\nleaf = { version = "1", registry = "second" }${patch(undefined, "second")}`,
    fork(),
  ),
  "of a second registry by URL": app(
    `leaf = { version = "1", registry = "second" }${patch(undefined, `"${SECOND}"`)}`,
    fork(),
  ),
  "from a second registry": app(MID + patch('version = "1", registry = "second"')),
  "of the wrong source": app(MID + patch(undefined, "second"), fork()),
  "in a table named by the index URL": app(MID + patch(undefined, `"${CRATES_IO_INDEX}"`), fork()),
  "in two tables for crates.io": app(
    `${MID}\nextra = "1"${patch(undefined, `"${CRATES_IO_INDEX}"`)}[patch.crates-io]\nextra = { path = "extra" }`,
    { ...fork(), "extra/Cargo.toml": pkg("extra") },
  ),
  "in two tables for crates.io, of one crate": app(
    MID + patch() + patch('path = "spare"', `"${CRATES_IO_INDEX}"`),
    twoForks(),
  ),
  "in two tables for crates.io, the later empty": app(`${MID}${patch()}[patch."${CRATES_IO_INDEX}"]`, fork()),
  "in the config": app(MID, { ...fork(), [CONFIG]: patch() }),
  "in an outer config": app(MID, { ...fork(), [OUTER_CONFIG]: patch('path = "ws/fork"') }),
  "in the config over the manifest's": app(MID + patch(), { ...twoForks(), [CONFIG]: patch('path = "spare"') }),
  "in a near config over a far one's": app(MID, {
    ...twoForks(),
    [CONFIG]: patch(),
    [OUTER_CONFIG]: patch('path = "ws/spare"'),
  }),
  "merged over two configs": app(MID, {
    ...fork(),
    [CONFIG]: patch('version = "1"'),
    [OUTER_CONFIG]: patch('path = "ws/fork"'),
  }),
  "in an included config": app(MID, {
    ...fork(),
    [CONFIG]: 'include = ["../etc/more.toml"]',
    "etc/more.toml": patch(),
  }),
  "in the later of two includes": app(MID, {
    ...twoForks(),
    [CONFIG]: 'include = ["a.toml", { path = "b.toml" }, { path = "c.toml", optional = true }]',
    ".cargo/a.toml": patch(),
    ".cargo/b.toml": patch('path = "spare"'),
  }),
  "in a config without extension": app(MID, {
    ...twoForks(),
    ".cargo/config": patch(),
    [CONFIG]: patch('path = "spare"'),
  }),
  "in the environment is ignored": app(MID, fork(), { env: { CARGO_PATCH_CRATES_IO_LEAF_PATH: "fork" } }),
  "whose version has moved": app(MID + patch(), fork(), { later: fork("1.2.0"), isRefused: true }),
  "that was unused and is gone": app(MID + patch(), fork("9.0.0"), { later: app(MID).files }),
};

export const REPLACEMENTS: Behaviours = {
  "by a path": app(MID + replace("leaf:1.1.0"), fork()),
  "by git": app(MID + replace("leaf@1.1.0", 'git = "GIT"'), {}, inGit),
  "named with its URL": app(MID + replace(`${CRATES_IO_INDEX}#leaf:1.1.0`), fork()),
  "named with its kind and URL": app(MID + replace(`registry+${CRATES_IO_INDEX}#leaf@1.1.0`), fork()),
  "of one version of two": app(`${MID}\nleaf = "2"${replace("leaf:1.1.0")}`, fork()),
  "that adds a dependency": app(MID + replace("leaf:1.1.0"), fork("1.1.0", '[dependencies]\nextra = "1"')),
  "with default features": app(
    MID + replace("leaf:1.1.0"),
    fork("1.1.0", '[dependencies]\nextra = { version = "1", optional = true }\n[features]\ndefault = ["extra"]'),
  ),
  "that is unused": app(MID + replace("leaf:9.0.0"), fork("9.0.0")),
  "beside a path to the same fork": app(`${MID}\nleaf = { path = "fork" }${replace("leaf:1.1.0")}`, fork()),
  "named without build metadata": app(`meta = "1"${replace("meta:1.0.0")}`, {
    "fork/Cargo.toml": pkg("meta", "1.0.0+abc"),
  }),
  "of a git package": app(`leaf = { git = "GIT" }${replace("GIT#leaf:1.1.0")}`, fork(), inGit),
  "of a second registry's crate": app(
    `leaf = { version = "1", registry = "second" }${replace(`${SECOND}#leaf:1.0.0`)}`,
    fork("1.0.0"),
  ),
};

export const PATH_OVERRIDES: Behaviours = {
  "of another version": app(MID, { ...fork("1.7.0"), ...paths("fork") }),
  "found below the folder": app(MID, { "all/deep/leaf/Cargo.toml": pkg("leaf"), ...paths("all") }),
  "of two majors at once": app(`${MID}\nleaf = "2"`, { ...fork(), ...paths("fork") }),
  "twice in one list": app(MID, { ...twoForks(), ...paths("spare", "fork") }),
  "in two configs": app(MID, { ...twoForks(), ...paths("fork"), [OUTER_CONFIG]: 'paths = ["ws/spare"]' }),
  "in a config and its include": app(MID, {
    ...twoForks(),
    [CONFIG]: 'include = ["a.toml"]\npaths = ["fork"]',
    ".cargo/a.toml": 'paths = ["spare"]',
  }),
  "with a sibling that is not locked": app(MID, {
    ...fork("1.1.0", '[dependencies]\nnew = { path = "../new" }'),
    "new/Cargo.toml": pkg("new"),
    ...paths("fork"),
  }),
  "that drops a dependency": app(MID, { "fork/Cargo.toml": pkg("mid"), ...paths("fork") }),
  "that adds a locked dependency": app(`${MID}\nextra = "1"`, {
    ...fork("1.1.0", '[dependencies]\nextra = "1"'),
    ...paths("fork"),
  }),
  "that adds an optional dependency": app(MID, {
    ...fork("1.1.0", '[dependencies]\nextra = { version = "1", optional = true }'),
    ...paths("fork"),
  }),
  "of a path dependency": app('leaf = { path = "spare" }', { ...twoForks(), ...paths("fork") }),
  "of a git dependency": app('leaf = { git = "GIT" }', { ...fork(), ...paths("fork") }, inGit),
  "by a member": app(`${MID}\n[workspace]\nmembers = ["fork"]`, { ...fork(), ...paths("fork") }),
  "in the environment is ignored": app(MID, fork(), { env: { CARGO_PATHS: "fork" } }),
};
