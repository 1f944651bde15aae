import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { CrateSpec } from "../../support/project.ts";
import {
  arrival,
  type ChangeSpec,
  changedProject,
  daysAgo,
  elf,
  release,
  review,
  SCRIPTS,
  upgrade,
  withScript,
} from "../../support/review.ts";

const PRIVATE = "sparse+https://registry.example.invalid/index/";
const FORK = "https://git.example.invalid/leaf";
const fromGit = (commit: string, more: Partial<CrateSpec> = {}) => ({
  name: "leaf",
  source: `git+${FORK}#${commit.repeat(40)}`,
  ...more,
});
const network = withScript(SCRIPTS.network);
const undated = { pubtime: undefined };
const client = {
  files: { "src/lib.rs": 'pub fn get() { let _ = std::net::TcpStream::connect("host.invalid:1"); }\n' },
};
const sending = (secret: string) => ({
  files: { "src/lib.rs": `${client.files["src/lib.rs"]}pub fn key() { let _ = ${secret}; }\n` },
});

/** `leaf` was silent for `silence` days, and then added a dependency that is `age` days old. */
const awakening = (silence: number, age: number, helper: Partial<CrateSpec> = {}, next: Partial<CrateSpec> = {}) =>
  upgrade({ dependencies: { payload: "1" }, ...next }, { pubtime: daysAgo(silence + 1) }, [
    release("payload", "1.0.0", age, helper),
  ]);

const moving = (crates: CrateSpec[], before: object, version = "=1.0.1"): ChangeSpec => ({
  crates,
  before: { leaf: { version: "1", ...before } },
  after: { leaf: version },
});

async function expectFindings(spec: ChangeSpec, expected: string[]) {
  const { findings, status, stderr } = await review(changedProject(spec));
  expect(findings, stderr).toEqual(expected);
  expect(status).toBe(expected.some((finding) => finding.startsWith("error")) ? 32 : 0);
}

describe("a stand-in with the shape of a real incident", () => {
  it.each<[string, ChangeSpec, string[]]>([
    [
      "a near-namesake that acts at run time",
      arrival("rustdecimal", 3, client),
      ["error similar-name rustdecimal@1.0.0"],
    ],
    [
      "a near-namesake whose build script sends data",
      arrival("oncecell", 3, network),
      ["error build-time-access oncecell@1.0.0", "error similar-name oncecell@1.0.0"],
    ],
    [
      "a variant of a name, with a payload",
      arrival("bit-flags", 3, { files: { "x.dat": elf() } }),
      ["warning notable-binary bit-flags@1.0.0", "error similar-name bit-flags@1.0.0"],
    ],
    [
      "a clone of a crate in the graph, with one more dependency",
      {
        crates: [
          release("wren", "1.0.0", 900),
          release("wren-rust", "1.0.0", 2, { dependencies: { payload: "1" } }),
          release("payload", "1.0.0", 2),
        ],
        before: { wren: "1" },
        after: { "wren-rust": "1" },
      },
      ["warning young-crate payload@1.0.0", "error similar-name wren-rust@1.0.0"],
    ],
    [
      "a downloader one level down",
      {
        crates: [
          release("units", "1.0.0", 5, { dependencies: { payload: "1" } }),
          release("payload", "1.0.0", 5, withScript(SCRIPTS.downloader)),
        ],
        after: { units: "1" },
      },
      ["error build-time-access payload@1.0.0", "warning young-crate payload@1.0.0", "warning young-crate units@1.0.0"],
    ],
    [
      "an internal name that is taken on crates.io",
      moving([release("leaf", "1.0.0", 400, { source: PRIVATE }), release("leaf", "1.0.1", 400)], {
        "registry-index": PRIVATE,
      }),
      ["error moved-to-crates-io leaf@1.0.1"],
    ],
    [
      "a build script that reads key stores",
      arrival("chain-kit", 3, withScript(SCRIPTS.credentials)),
      ["error build-time-access chain-kit@1.0.0", "warning young-crate chain-kit@1.0.0"],
    ],
    [
      "an established crate that gains a downloader",
      upgrade(withScript(SCRIPTS.downloader)),
      ["error build-time-access leaf@1.0.1"],
    ],
    [
      "an unrelated name that uploads secrets at run time",
      arrival("time-calibre", 3, sending('std::fs::read(".env")')),
      ["warning young-crate time-calibre@1.0.0", "error run-time-access time-calibre@1.0.0"],
    ],
    [
      "a stolen account",
      awakening(700, 1, withScript(SCRIPTS.downloader)),
      ["error dormant-crate leaf@1.0.1", "error build-time-access payload@1.0.0", "warning young-crate payload@1.0.0"],
    ],
    [
      "a precompiled macro",
      upgrade({ procMacro: true, files: { helper: elf() } }, { procMacro: true }),
      ["error gained-executable leaf@1.0.1"],
    ],
  ])("fails: %s", (_, spec, expected) => expectFindings(spec, expected));

  it.each([client, sending('std::env::var("SERVICE_API_KEY")')])(
    "is only a warning if it could be a client of a service",
    (code) => expectFindings(arrival("time-calibre", 3, code), ["warning young-crate time-calibre@1.0.0"]),
  );
});

describe("the rules", () => {
  const young = "warning young-crate payload@1.0.0";
  const dormant = "error dormant-crate leaf@1.0.1";
  const underBuild = (spec: ChangeSpec): ChangeSpec => ({
    ...spec,
    earlier: { root: { build: spec.before } },
    later: { root: { build: spec.after } },
  });
  const major = { version: "2.0.0" };
  /** `leaf` stays, and a new dependent takes that name from crates.io. */
  const beside = (own: CrateSpec, from: object, age: number): ChangeSpec => ({
    crates: [own, release("leaf", "3.0.0", age), release("user", "1.0.0", 400, { dependencies: { leaf: "3" } })],
    before: { leaf: { version: "1", ...from } },
    after: { leaf: { version: "1", ...from }, user: "1" },
  });
  const pinned = (kind: string): ChangeSpec => {
    const at = (commit: string) => [{ name: "leaf", source: `git+${FORK}?${kind}=v1#${commit.repeat(40)}` }];
    const dependencies = { leaf: { git: FORK, [kind]: "v1" } };
    const crates = [...at("b"), ...at("a")];
    return {
      crates,
      before: dependencies,
      after: dependencies,
      earlier: { crates: at("a") },
      later: { crates: at("b") },
    };
  };
  const below = (name: string, more: Partial<CrateSpec>): ChangeSpec => {
    const spec = upgrade(client, {}, [release(name, "1.0.0", 400, { dependencies: { leaf: "1" }, ...more })]);
    return {
      ...spec,
      before: { ...spec.before, [name]: "1" },
      after: { ...spec.after, [name]: "1" },
      earlier: { crates: spec.crates.toSpliced(1, 1) },
    };
  };

  it.each<[string, ChangeSpec, string[]]>([
    ["a routine upgrade", upgrade({}), []],
    ["an established crate with a close name", arrival("oncecell", 31), []],
    ["a silence of a year", awakening(366, 2), [dormant, young]],
    ["a silence of less", awakening(363, 2), [young]],
    ["a dependency that was established", awakening(700, 32), []],
    ["a major version after the silence", awakening(700, 2, {}, major), [young]],
    ["a dependency that was young only then", awakening(900, 210, {}, { pubtime: daysAgo(200) }), [dormant]],
    [
      "a harmless release that ends the silence first",
      {
        ...awakening(700, 2, {}, { version: "1.0.2" }),
        crates: [...awakening(700, 2, {}, { version: "1.0.2" }).crates, release("leaf", "1.0.1", 3)],
      },
      ["error dormant-crate leaf@1.0.2", young],
    ],
    ["a dormant crate that is new to the project", { ...awakening(700, 2), before: {} }, [dormant, young]],
    [
      "a bad release of a crate that is new to the project",
      { ...upgrade(network), before: {} },
      ["error build-time-access leaf@1.0.1"],
    ],
    [
      "a downgrade to a bad release",
      { ...upgrade({}, network), before: { leaf: "=1.0.1" }, after: { leaf: "=1.0.0" } },
      ["error build-time-access leaf@1.0.0"],
    ],
    [
      "access that a new crate has long had",
      { ...upgrade(network, network), before: {} },
      ["warning notable-build-code leaf@1.0.1"],
    ],
    ["access that was there before", upgrade(network, network), []],
    [
      "another access than before",
      upgrade(withScript(SCRIPTS.credentials), network),
      ["error build-time-access leaf@1.0.1"],
    ],
    ["an ordinary new build script", upgrade(withScript(SCRIPTS.plain)), []],
    ["an unusual program", upgrade(withScript(SCRIPTS.process)), ["warning notable-build-code leaf@1.0.1"]],
    ["access in a major version", upgrade({ ...network, ...major }), ["warning notable-build-code leaf@2.0.0"]],
    [
      "access in an established crate that arrives",
      arrival("leaf", 400, network),
      ["warning notable-build-code leaf@1.0.0"],
    ],
    ["a library that gains access at run time", upgrade(client), []],
    [
      "a library that gains it below a build script",
      underBuild(upgrade(client)),
      ["error build-time-access leaf@1.0.1"],
    ],
    [
      "a macro that gains it",
      upgrade({ ...client, procMacro: true }, { procMacro: true }),
      ["error build-time-access leaf@1.0.1"],
    ],
    [
      "a library that becomes a macro",
      upgrade({ ...client, procMacro: true }, client),
      ["error build-time-access leaf@1.0.1"],
    ],
    [
      "a release that hands the access to a new build-dependency",
      upgrade({ build: { payload: "1" }, ...withScript(SCRIPTS.plain) }, {}, [release("payload", "1.0.0", 90, client)]),
      ["error build-time-access payload@1.0.0"],
    ],
    ...[
      ['cfg(target_os = "wasi")', []],
      ["cfg(any(windows, some_flag))", ["warning notable-build-code payload@1.0.0"]],
    ].map(([target, expected]) => [
      `a build-time library that adds a client for ${target}`,
      underBuild(
        upgrade({ targets: { [target]: { dependencies: { payload: "1" } } } }, {}, [
          release("payload", "1.0.0", 90, client),
        ]),
      ),
      expected,
    ]),
    [
      "a gain in 0.x",
      upgrade({ ...network, version: "0.3.2" }, { version: "0.3.1" }),
      ["error build-time-access leaf@0.3.2"],
    ],
    [
      "a gain in 0.0.x, where no two versions are compatible",
      upgrade({ ...network, version: "0.0.2" }, { version: "0.0.1" }),
      ["warning notable-build-code leaf@0.0.2"],
    ],
    [
      "a gain between prereleases",
      upgrade({ ...network, version: "1.0.0-rc.2" }, { version: "1.0.0-rc.1" }),
      ["error build-time-access leaf@1.0.0-rc.2"],
    ],
    [
      "a bad release in a series that is itself new",
      { ...upgrade(network, { pubtime: daysAgo(10) }, [release("leaf", "0.9.0", 200)]), before: {} },
      ["error build-time-access leaf@1.0.1"],
    ],
    [
      "a downgrade to the release that ended the silence",
      {
        ...awakening(700, 2),
        crates: [...awakening(700, 2).crates, release("leaf", "1.0.2", 0)],
        before: { leaf: "=1.0.2" },
      },
      [dormant, young],
    ],
    [
      "a release that brings an established downloader, one level down",
      upgrade({ dependencies: { between: "1" } }, {}, [
        release("between", "1.0.0", 90, { dependencies: { payload: "1" } }),
        release("payload", "1.0.0", 90, network),
      ]),
      ["error build-time-access payload@1.0.0"],
    ],
    [
      "a major version that brings one",
      upgrade({ dependencies: { payload: "1" }, ...major }, {}, [release("payload", "1.0.0", 90, network)]),
      ["warning notable-build-code payload@1.0.0"],
    ],
    [
      "a public namesake beside a private crate",
      beside(release("leaf", "1.0.0", 400, { source: PRIVATE }), { "registry-index": PRIVATE }, 400),
      ["error moved-to-crates-io leaf@3.0.0"],
    ],
    ["a young namesake beside a git crate", beside(fromGit("a"), { git: FORK }, 2), ["error similar-name leaf@3.0.0"]],
    ["an established namesake beside a git crate", beside(fromGit("a"), { git: FORK }, 400), []],
    ["a second version beside the first", beside(release("leaf", "1.0.0", 9), {}, 2), []],
    ["a tag that has moved", pinned("tag"), ["error changed-checksum leaf@1.0.0"]],
    ["a branch that has moved", pinned("branch"), []],
    [
      "a library below an unchanged macro without syn",
      below("tiny-derive", { procMacro: true }),
      ["error build-time-access leaf@1.0.1"],
    ],
    ["a library below an unchanged library", below("tiny", {}), []],
    ["an established library that sends secrets", arrival("leaf", 400, sending('std::fs::read(".env")')), []],
    [
      "an executable that takes the place of an unrelated one",
      upgrade({ files: { helper: elf(1) } }, { files: { "tests/sample": elf() } }),
      ["error gained-executable leaf@1.0.1"],
    ],
    [
      "an executable with a version in its name",
      upgrade({ files: { "v2/tool-1.10": elf(1) } }, { files: { "v1/tool-1.9": elf() } }),
      ["warning notable-binary leaf@1.0.1"],
    ],
    ["a renamed executable", upgrade({ files: { b: elf() } }, { files: { a: elf() } }), []],
    [
      "a rebuilt executable",
      upgrade({ files: { a: elf(1) } }, { files: { a: elf() } }),
      ["warning notable-binary leaf@1.0.1"],
    ],
    [
      "a second executable",
      upgrade({ files: { a: elf(), b: elf(1) } }, { files: { a: elf() } }),
      ["error gained-executable leaf@1.0.1"],
    ],
    ["a text that is named like one", upgrade({ files: { "tool.exe": "text" } }), []],
    [
      "another checksum",
      {
        ...arrival("leaf", 400),
        before: { leaf: "1" },
        later: { crates: [release("leaf", "1.0.0", 400, { files: { x: "" } })] },
      },
      ["error changed-checksum leaf@1.0.0"],
    ],
    [
      "the return from a fork",
      moving([fromGit("a"), ...upgrade({}).crates], { git: FORK }),
      ["warning changed-source leaf@1.0.1"],
    ],
    [
      "a git crate whose name crates.io has just got",
      moving([fromGit("a"), release("leaf", "1.0.0", 2), release("leaf", "1.0.1", 2)], { git: FORK }),
      ["error moved-to-crates-io leaf@1.0.1"],
    ],
    [
      "a git crate whose name was taken long ago",
      moving([fromGit("a"), release("leaf", "1.0.1", 400)], { git: FORK }),
      ["error moved-to-crates-io leaf@1.0.1"],
    ],
    [
      "a move to a fork that has gained access",
      {
        crates: [release("leaf", "1.0.0", 400), fromGit("a", network)],
        before: { leaf: "1" },
        after: { leaf: { git: FORK } },
      },
      ["warning changed-source leaf@1.0.0", "error build-time-access leaf@1.0.0"],
    ],
    [
      "a path crate that comes from crates.io",
      {
        crates: [release("leaf", "1.0.0", 2)],
        after: { leaf: "1" },
        earlier: { root: { dependencies: { leaf: { path: "leaf" } } }, outside: [{ name: "leaf" }] },
      },
      ["error moved-to-crates-io leaf@1.0.0"],
    ],
    [
      "an optional dev tool for another platform",
      {
        ...upgrade(network),
        earlier: { root: { dependencies: { leaf: { version: "=1.0.0", optional: true } } } },
        later: { root: { dependencies: { leaf: { version: "=1.0.1", optional: true } } } },
      },
      ["error build-time-access"],
    ],
  ])("judge %s", (_, spec, expected) => expectFindings(spec, expected));

  it.each<[string, ChangeSpec, string[]]>([
    ["a routine upgrade", upgrade(undated, undated), []],
    [
      "a gain, which needs no time",
      upgrade({ ...network, ...undated }, undated),
      ["error build-time-access leaf@1.0.1"],
    ],
    ["a harmless arrival", arrival("leaf", 0, undated), ["warning unknown-age leaf@1.0.0"]],
    ["an arrival with a close name", arrival("oncecell", 0, undated), ["error unknown-age oncecell@1.0.0"]],
    ["an arrival with access", arrival("leaf", 0, { ...network, ...undated }), ["error unknown-age leaf@1.0.0"]],
    ["a new dependency", awakening(700, 400, {}, undated), ["error unknown-age leaf@1.0.1"]],
  ])("judge, without publish times, %s", (_, spec, expected) => expectFindings(spec, expected));

  it("quotes what a young crate reaches for at run time", async () => {
    const { diagnostics } = await review(changedProject(arrival("leaf", 3, client)));
    expect(diagnostics[0].labels?.[1].message).toBe("src/lib.rs:1 uses the network (std::net::TcpStream)");
  });

  it("quotes the file and the line", async () => {
    const { diagnostics } = await review(changedProject(upgrade(network)));
    expect(diagnostics[0].labels?.[1]).toEqual({
      line: 2,
      column: 1,
      message: "build.rs:2 uses the network (std::net::TcpStream)",
      span: SCRIPTS.network.split("\n")[1].trim(),
    });
  });
});

describe("what cannot be read", () => {
  const withoutArchive = (spec: ChangeSpec, version: string) => {
    const project = changedProject({ ...spec, earlier: { files: { ".gitignore": "*.crate" } } });
    rmSync(join(project.directory, `registry/leaf-${version}.crate`));
    return review(project);
  };

  it("ends the run if it is the new archive", async () => {
    expect((await withoutArchive(upgrade({}), "1.0.1")).status).toBe(64);
  });

  it("is an error if the earlier archive could have shown a gain, and else a warning", async () => {
    expect((await withoutArchive(upgrade(network, network), "1.0.0")).findings).toContain(
      "error unread-code leaf@1.0.1",
    );
    expect((await withoutArchive(upgrade({}), "1.0.0")).findings).toEqual(["warning unread-code leaf@1.0.1"]);
  });

  it("is an error if it is a build script that a release has changed", async () => {
    const broken = withScript('fn main() { "');
    await expectFindings(upgrade(broken), ["error unread-code leaf@1.0.1"]);
    await expectFindings(upgrade(broken, broken), []);
  });

  it("is a warning if a release begins to compute the name of a module", async () => {
    const computed = (more = "") => withScript(`macro_rules! m { ($name:ident) => { mod $name; } }\n${more}`);
    await expectFindings(upgrade(computed()), ["warning unread-code leaf@1.0.1"]);
    await expectFindings(upgrade(computed("fn main() {}"), computed()), []);
  });

  it("does not include crates that are unchanged, since they are never opened", async () => {
    const spec = upgrade({}, {}, [release("other", "1.0.0", 50)]);
    const project = changedProject({
      ...spec,
      before: { ...spec.before, other: "1" },
      after: { ...spec.after, other: "1" },
    });
    rmSync(join(project.directory, "registry/other-1.0.0.crate"));
    expect(await review(project)).toMatchObject({ status: 0, findings: [] });
  });
});
