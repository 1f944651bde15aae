import { describe, expect, it } from "vitest";
import { ACCEPT, APACHE, aboutProject, attribution, checksum, mitOf } from "../../support/about.ts";
import { HOUSE_RULES } from "../../support/license-texts.ts";
import { makeProject } from "../../support/project.ts";
import { check } from "../../support/run.ts";
import { writeFiles } from "../../support/scratch.ts";

const dual = {
  name: "dual",
  license: "MIT OR Apache-2.0",
  files: { "LICENSE-MIT": mitOf("Ann"), "LICENSE-APACHE": APACHE },
};

function graphProject(files: Record<string, string>) {
  return makeProject({
    root: {
      dependencies: { direct: "1", extra: { version: "1", optional: true } },
      dev: { dev: "1" },
      build: { build: "1" },
      targets: { "cfg(windows)": { dependencies: { windows: "1" } } },
      package: { publish: ["inhouse"] },
    },
    crates: [
      { name: "direct", dependencies: { deep: "1" } },
      ...["deep", "dev", "build", "windows", "extra"].map((name) => ({ name })),
    ],
    files,
  });
}

describe("about.toml", () => {
  it.each([
    ["", [], "app build deep dev direct windows"],
    ["ignore-dev-dependencies = true\nignore-build-dependencies = true", [], "app deep direct windows"],
    ["ignore-transitive-dependencies = true", ["--features", "extra"], "app build dev direct extra windows"],
    ['targets = ["x86_64-unknown-linux-gnu"]', [], "app build deep dev direct"],
    ['targets = ["wasm32-wasip1"]', ["--target", "x86_64-pc-windows-msvc"], "app build deep dev direct windows"],
    ["private.ignore = true", [], "app build deep dev direct windows"],
    ['private = { ignore = true, registries = ["inhouse"] }', [], "build deep dev direct windows"],
  ])("with %j and %j lists %s", async (keys, args, expected) => {
    const { names } = await attribution(graphProject({ "about.toml": `accepted = ["MIT"]\n${keys}` }), [
      "--frozen",
      ...args,
    ]);
    expect(names.join(" ")).toBe(expected);
  });

  it("ranks a crate's own licenses last, and gives them to no other crate", async () => {
    const crates = [
      { ...dual, license: "ISC OR MIT" },
      ...["isc", "isc2", "isc3"].map((name) => ({ name, license: "ISC" })),
    ];
    const config = `${ACCEPT}dual.accepted = ["ISC"]\nisc.accepted = ["ISC"]`;
    expect(Object.keys((await attribution(aboutProject(crates.slice(0, 2), config))).texts)).toEqual([
      "isc ISC",
      "dual MIT",
    ]);
    const { status, stdout, stderr } = await attribution(aboutProject(crates, config));
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(/^error: 'ISC' is not accepted, for 2 crates\n[\s\S]*they are isc2 v1.0.0, isc3 v1.0.0\n/);
  });

  it("warns of old keys, unknown workarounds and tables for no crate", async () => {
    const old = "no-clearly-defined = true\nclearly-defined-timeout-secs = 5\nfilter-noassertion = true";
    const config = `${ACCEPT}${old}\nworkarounds = ["rustls", "rign"]\nduel.accepted = ["ISC"]`;
    const { status, stderr } = await attribution(aboutProject([dual], config));
    expect(status).toBe(0);
    expect(stderr.match(/^warning/gm)).toHaveLength(5);
    expect(stderr).toMatch(/did you mean 'ring'[\s\S]*did you mean 'dual'/);
  });

  it.each([
    ["targets = []", "the key 'accepted' is missing"],
    ['accepted = ["Apache 2.0"]', "did you mean 'Apache-2.0'"],
    [`${ACCEPT}ignore-dev-dependency = true`, "did you mean 'ignore-dev-dependencies'"],
    [`${ACCEPT}dual.accept = []`, "did you mean 'accepted'"],
    [`${ACCEPT}dual.clarify.license = "MIT"`, "this clarification names no file"],
  ])("refuses %j", async (config, message) => {
    const ran = await attribution(aboutProject([dual], config));
    expect(ran).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("a clarification", () => {
  const [first, second] = ["BEGIN\nfirst terms\nEND", "BEGIN again\nsecond terms\nEND"];
  const TERMS = `Preface\n${first}\n${second}\n`;
  const config = `${ACCEPT}[odd.clarify]
license = "MIT AND Zlib"
files = [
  { path = "TERMS", checksum = "${checksum(first).toUpperCase()}", start = "BEGIN", end = "END", license = "MIT" },
  { path = "TERMS", checksum = "${checksum(second)}", start = "BEGIN again", end = "END" },
]`;
  const run = (files, args = []) =>
    attribution(aboutProject([{ name: "odd", license: "Apache-2.0", files }], config), ["--frozen", ...args]);

  it.each([TERMS, TERMS.replaceAll("\n", "\r\n")])("gives the expression and the parts of %j", async (text) => {
    const { texts, data, stderr } = await run({ TERMS: text }, ["--fail"]);
    expect([texts, stderr]).toEqual([{ "odd MIT": [first, second], "odd Zlib": [second] }, ""]);
    expect([data.crates[0].license, data.licenses[0].source_path]).toEqual(["MIT AND Zlib", "TERMS"]);
  });

  it.each([
    [{ TERMS: TERMS.replace("second", "other") }, `write checksum = "${checksum(second.replace("second", "other"))}"`],
    [{ TERMS: first }, "this is not in TERMS"],
    [{ TERMS: "" }, "it is empty"],
    [{}, "there is no such file"],
  ])("is reported when it no longer matches %j", async (files, reason) => {
    const { status, stderr, texts } = await run(files);
    expect([status, Object.keys(texts)]).toEqual([0, ["odd Apache-2.0"]]);
    expect(stderr).toContain("warning: the clarification of odd v1.0.0 no longer matches");
    expect(stderr).toContain(reason);
  });

  it("fails the run under --fail when it no longer matches", async () => {
    expect(await run({ TERMS: first }, ["--fail"])).toMatchObject({ status: 1, stdout: "" });
  });
});

describe("deny.toml", () => {
  it("lists the crates that `deny check licenses` judges", async () => {
    const policy = `graph = { all-features = true, targets = ["wasm32-wasip1"] }
licenses = { allow = ["MIT"], include-build = false, private = { ignore = true, registries = ["inhouse"] } }`;
    expect((await attribution(graphProject({ "deny.toml": policy }))).names).toEqual(["deep", "direct", "extra"]);
  });

  it("prefers licenses in the order of `allow`, and yields to an about.toml unless it is asked for", async () => {
    const policy = 'licenses = { allow = ["MIT", "Apache-2.0"], private.ignore = true }';
    const project = aboutProject([dual], undefined, { policy });
    const chosen = async (...args: string[]) => Object.keys((await attribution(project, ["--frozen", ...args])).texts);
    expect(await chosen()).toEqual(["dual MIT"]);
    writeFiles(project.directory, { "about.toml": ACCEPT.replace('"MIT", ', "") });
    expect(await chosen()).toEqual(["dual Apache-2.0"]);
    expect(await chosen("-c", "deny.toml")).toEqual(["dual MIT"]);
  });

  it("applies exceptions and clarifications, and reports a stale one", async () => {
    const policy = (hash: string) => `[licenses]
allow = ["MIT"]
exceptions = [{ crate = "odd", allow = ["Zlib"] }]
clarify = [{ crate = "odd", expression = "Zlib", license-files = [{ path = "TERMS", hash = ${hash} }] }]`;
    const project = aboutProject([{ name: "odd", files: { TERMS: HOUSE_RULES } }], undefined, { policy: policy("0") });
    const { status, stderr } = await attribution(project);
    expect([status, stderr]).toEqual([0, expect.stringContaining("warning[stale-clarification]")]);
    expect((await attribution(project, ["--frozen", "--fail"])).status).toBe(1);

    writeFiles(project.directory, { "deny.toml": policy(/write hash = (\w+)/.exec(stderr)[1]) });
    expect((await attribution(project)).texts["odd Zlib"]).toEqual([HOUSE_RULES]);
  });

  it("fails on a license that the check refuses", async () => {
    const project = aboutProject([{ name: "isc", license: "ISC" }], undefined, { policy: 'licenses.allow = ["MIT"]' });
    expect((await check(project, ["licenses"])).status).toBe(4);
    expect(await attribution(project)).toMatchObject({ status: 1, stderr: expect.stringContaining("licenses.allow") });
  });
});

it("accepts nothing without a policy, and says how to write one", async () => {
  const { status, stderr } = await attribution(makeProject());
  expect([status, stderr]).toEqual([1, expect.stringContaining("write a policy with `deny init`")]);
});
