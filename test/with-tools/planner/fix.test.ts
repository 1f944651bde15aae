import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { databaseFiles } from "../../support/advisories.ts";
import { projectFiles, type TestProject } from "../../support/project.ts";
import { makeOnlineProject } from "../../support/registry-server.ts";
import { deny } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { daysAgo, lockedIn, MIT_ONLY, type Outdated, outdated, read, release } from "./support.ts";

const fix = (project: TestProject, ...args: string[]) => deny(project, ["--offline", "fix", ...args]);
const patchedIn = (version: string, name = "leaky") => [{ package: name, patched: [`>=${version}`] }];

/** `app` needs the vulnerable `leaky` 1.0.0, which 1.1.0 mends. */
const leaky = (others: Outdated["others"], rest: Partial<Outdated> = {}) =>
  outdated({
    root: { dependencies: { leaky: "1" } },
    locked: [release("leaky@1.0.0")],
    others,
    advisories: patchedIn("1.1.0"),
    ...rest,
  });

describe("the smallest change", () => {
  it("moves only what clears a finding, to the nearest version, and says what it did and left", async () => {
    const project = outdated({
      members: [{ name: "app", dependencies: { leaky: "1", pulled: "1", stuck: "1", fine: "1" } }],
      locked: ["leaky", "pulled", "stuck", "fine"].map((name) =>
        release(`${name}@1.0.0`, {}, { yanked: name === "pulled" }),
      ),
      others: [
        release("leaky@1.1.0", { helper: "1" }),
        ...["leaky@1.2.0", "helper@1.0.0", "pulled@1.1.0", "stuck@2.0.0", "fine@1.1.0"].map((id) => release(id)),
      ],
      advisories: [...patchedIn("1.1.0"), ...patchedIn("2.0.0", "stuck")],
    });
    const files = readdirSync(project.directory);
    const manifest = read(project, "Cargo.toml");
    const { status, stderr } = await fix(project, "advisories");
    expect(lockedIn(project)).toEqual(["fine@1.0.0", "helper@1.0.0", "leaky@1.1.0", "pulled@1.1.0", "stuck@1.0.0"]);
    expect([status, readdirSync(project.directory), read(project, "Cargo.toml")]).toEqual([1, files, manifest]);
    expect(stderr.slice(stderr.indexOf("changed Cargo.lock"))).toMatchInlineSnapshot(`
      "changed Cargo.lock:
        added helper 1.0.0, needed by leaky
        leaky 1.0.0 -> 1.1.0, for RUSTSEC-2020-0001
        pulled 1.0.0 -> 1.1.0, for yanked
      left:
        stuck 1.0.0 (RUSTSEC-2020-0002)
          app requires stuck 1
          stuck 2.0.0 needs a change to a manifest; in app/Cargo.toml:10:
            - stuck = "1"
            + stuck = "2.0.0"
      to accept what remains in the policy, add --loosen vulnerability
      "
    `);
    expect((await fix(project, "advisories")).stderr).toContain("nothing was changed, and 1 error remains");
  });

  it("takes the version that clears the most", async () => {
    const advisories = [...patchedIn("1.1.0"), ...patchedIn("1.2.0")];
    const project = leaky(
      ["1.1.0", "1.2.0", "1.3.0"].map((version) => release(`leaky@${version}`)),
      { advisories },
    );
    await fix(project);
    expect(lockedIn(project)).toEqual(["leaky@1.2.0"]);
  });

  it("updates the dependents that hold a crate back, through every level", async () => {
    const chain = (top: string, below: string) => [
      release(`top@${top}`, { upper: below }),
      release(`upper@${below}`, { lower: below }),
      release(`lower@${below}`, { leaky: below }),
      release(`leaky@${below}`),
    ];
    const project = outdated({
      root: { dependencies: { top: "1" } },
      locked: chain("1.0.0", "1.0.0"),
      others: [release("top@1.0.1", { upper: "1" }), ...chain("1.1.0", "2.0.0"), release("top@1.2.0", { upper: "2" })],
      advisories: patchedIn("2.0.0"),
    });
    expect((await fix(project)).status).toBe(0);
    expect(lockedIn(project)).toEqual(["leaky@2.0.0", "lower@2.0.0", "top@1.1.0", "upper@2.0.0"]);
  });

  it("moves crates that require one version exactly in one step", async () => {
    const family = (version: string) => [
      ...["left", "right"].map((name) => release(`${name}@${version}`, { leaky: `=${version}` })),
      release(`leaky@${version}`),
    ];
    const root = { dependencies: { left: "1", right: "1" } };
    // The pattern would take in any folder that was added to Cargo's copy.
    const spec = {
      root,
      locked: family("1.0.0"),
      members: [{ name: "deny-tools" }],
      workspace: { members: ["deny-*"] },
    };
    const project = leaky([...family("1.1.0"), ...family("1.2.0")], spec);
    await fix(project);
    expect(lockedIn(project)).toEqual(["leaky@1.1.0", "left@1.1.0", "right@1.1.0"]);
  });

  it("goes back only if no newer version will do, and says so", async () => {
    const project = leaky([release("leaky@1.0.0"), release("leaky@1.1.0", {}, { license: "GPL-3.0-only" })], {
      locked: [release("leaky@1.0.5")],
      advisories: [{ package: "leaky", patched: [">=1.1.0"], unaffected: ["<1.0.5"] }],
    });
    expect((await fix(project)).stderr).toContain("leaky 1.0.5 -> 1.0.0, an older version, for RUSTSEC-2020-0001");
  });

  it("gets rid of one vulnerable version of two, if none is fixed", async () => {
    const project = outdated({
      root: { dependencies: { old: "1", leaky: "2" } },
      locked: [release("old@1.0.0", { leaky: "1" }), release("leaky@1.0.0"), release("leaky@2.0.0")],
      others: [release("old@1.1.0", { leaky: "2" })],
      advisories: [{ package: "leaky" }],
    });
    expect([(await fix(project)).status, lockedIn(project)]).toEqual([1, ["leaky@2.0.0", "old@1.1.0"]]);
  });

  it("leaves a banned version, unless the ban is to be loosened", async () => {
    const project = leaky([release("leaky@1.1.0")], {
      advisories: [],
      policy: `${MIT_ONLY}bans.deny = ["leaky@1.0.0"]`,
    });
    await fix(project, "--loosen", "banned");
    expect(lockedIn(project)).toEqual(["leaky@1.0.0"]);
    expect([(await fix(project)).status, lockedIn(project)]).toEqual([0, ["leaky@1.1.0"]]);
  });

  it("names a dependent that turns to another locked version, and exits as a check would", async () => {
    const project = outdated({
      root: { dependencies: { wide: "1", leaky: "2", old: { version: "1", optional: true } } },
      locked: [
        ...["leaky@1.0.0", "leaky@2.0.0"].map((id) => release(id)),
        ...["wide@1.0.0", "old@1.0.0"].map((id) => release(id, { leaky: "1" })),
      ],
      others: [],
      advisories: patchedIn("2.0.0"),
    });
    const widened = projectFiles({
      crates: [release("wide@1.0.0", { leaky: ">=1, <3" }), release("leaky@2.0.0")],
      root: { dependencies: { wide: "1" } },
    });
    writeFiles(project.directory, Object.fromEntries(Object.entries(widened).filter(([path]) => /wide/.test(path))));
    const checksumIn = (text: string) => /name = "wide"[^[]*checksum = "(\w+)"/.exec(text)?.[1] ?? "";
    const lockfile = read(project).replace(checksumIn(read(project)), checksumIn(String(widened["Cargo.lock"])));
    writeFiles(project.directory, { "Cargo.lock": lockfile });
    const { status, stderr } = await fix(project);
    expect(stderr).toContain("leaky 1.0.0 -> 2.0.0, only in wide, for RUSTSEC-2020-0001");
    expect([status, (await deny(project, ["--offline", "check"])).status]).toEqual([0, 0]);
  });

  it("unifies duplicates only on request", async () => {
    const project = outdated({
      root: { dependencies: { old: "1", twice: "2" } },
      locked: [release("old@1.0.0", { twice: "1" }), release("twice@1.0.0"), release("twice@2.0.0")],
      others: [release("old@1.1.0", { twice: "2" })],
    });
    expect((await fix(project)).stderr).toContain("nothing to fix");
    expect((await fix(project, "--duplicates")).stderr).toContain("old 1.0.0 -> 1.1.0, for duplicate");
    expect(lockedIn(project)).toEqual(["old@1.1.0", "twice@2.0.0"]);
  });
});

describe("no new error", () => {
  const copyleft = release("leaky@1.1.0", {}, { license: "GPL-3.0-only" });

  it("holds for the checks that were not named", async () => {
    const project = leaky([copyleft]);
    const { stderr } = await fix(project, "advisories");
    expect([lockedIn(project), stderr]).toEqual([
      ["leaky@1.0.0"],
      expect.stringMatching(/left:.*leaky@1\.1\.0.*\[rejected\]/s),
    ]);
  });

  it("holds for the features that the run leaves out", async () => {
    const gated = release(
      "leaky@1.1.0",
      { extra: { version: "1", optional: true } },
      { features: { more: ["dep:extra"] } },
    );
    const project = leaky([gated, release("extra@1.0.0", {}, { license: "GPL-3.0-only" })], {
      root: { dependencies: { leaky: "1" }, features: { more: ["leaky/more"] } },
      locked: [release("leaky@1.0.0", {}, { features: { more: [] } })],
    });
    expect((await fix(project)).stderr).toContain("[rejected], with --workspace --all-features");
    expect(lockedIn(project)).toEqual(["leaky@1.0.0"]);
  });

  it.each([["--exclude-dev"], ["--exclude", "tester"]])("holds for what %s leaves out", async (...flags) => {
    const project = outdated({
      root: { dependencies: { leaky: "1" }, dev: { tester: "1" } },
      locked: [release("leaky@1.0.0"), release("tester@1.0.0", { leaky: "=1.0.0" })],
      others: [release("leaky@1.1.0"), release("tester@1.1.0", { leaky: "1" }, { license: "GPL-3.0-only" })],
      advisories: patchedIn("1.1.0"),
      policy: `${MIT_ONLY}licenses.include-dev = true\n`,
    });
    expect((await fix(project, ...flags)).stderr).toMatch(/left:.*tester@1\.1\.0.*\[rejected\]/s);
    expect(lockedIn(project)).toEqual(["leaky@1.0.0", "tester@1.0.0"]);
  });

  it("is said not to hold for them if they cannot be checked at all", async () => {
    const project = leaky([release("leaky@1.1.0")], {
      root: { dependencies: { leaky: "1", extra: { version: "1", optional: true } } },
      locked: [release("leaky@1.0.0"), release("extra@1.0.0")],
      files: { "registry/extra-1.0.0.crate": "" },
    });
    expect((await fix(project)).stderr).toMatch(
      /leaky 1\.0\.0 -> 1\.1\.0.*other members and features were not checked/s,
    );
  });

  it("counts what the review would stop, without [review]", async () => {
    const files = { "build.rs": 'fn main() { let _ = std::net::TcpStream::connect("stand-in.invalid:1"); }' };
    const project = leaky([release("leaky@1.1.0", {}, { files })]);
    expect((await fix(project)).stderr).toContain("[build-time-access]");
    expect(lockedIn(project)).toEqual(["leaky@1.0.0"]);
  });

  it("goes straight to a version that has an audit", async () => {
    const others = ["1.1.0", "1.2.0", "1.3.0", "1.4.0"].map((version) => release(`leaky@${version}`));
    const project = leaky(others, { policy: `${MIT_ONLY}[vet]\n` });
    await deny(project, ["vet", "init", "--offline"]);
    expect((await fix(project)).stderr).toMatch(/left:.*\[unvetted\]/s);
    const audit = '[[audits.leaky]]\nwho = "t"\ncriteria = "safe-to-deploy"\nversion = "1.4.0"\n';
    writeFiles(project.directory, { "supply-chain/audits.toml": audit });
    await deny(project, ["vet", "fmt"]);
    const { stderr } = await fix(project, "-L", "info");
    expect(stderr.match(/Locking .*/g)).toEqual(["Locking leaky 1.1.0", "Locking leaky 1.4.0"]);
    expect(lockedIn(project)).toEqual(["leaky@1.4.0"]);
  });

  it("passes over a release that cannot be read", async () => {
    const project = leaky([release("leaky@1.1.0"), release("leaky@1.2.0")], {
      files: { "registry/leaky-1.1.0.crate": "" },
    });
    await fix(project);
    expect(lockedIn(project)).toEqual(["leaky@1.2.0"]);
  });

  it("takes an older version of an added crate if the newest is refused", async () => {
    const helpers = [release("helper@1.0.0"), release("helper@1.1.0", {}, { pubtime: daysAgo(1) })];
    const project = leaky([release("leaky@1.1.0", { helper: "1" }), ...helpers]);
    await fix(project);
    expect(lockedIn(project)).toEqual(["helper@1.0.0", "leaky@1.1.0"]);
  });

  it.each([
    ["goes", "leaky@1.1.0"],
    ["lies in a check that was not named", "leaky@1.0.0", "advisories"],
  ])("minds an entry that the update makes stale, and that %s", async (_, expected, ...checks) => {
    const project = leaky([release("leaky@1.1.0")], {
      locked: [release("leaky@1.0.0", {}, { license: "ISC" })],
      policy: '[licenses]\nallow = ["MIT", "ISC"]\nunused-allowed-license = "deny"\n',
    });
    await fix(project, ...checks);
    expect(lockedIn(project)).toEqual([expected]);
    expect((await deny(project, ["--frozen", "check", "licenses"])).status).toBe(0);
  });

  it("lets --loosen accept only what an update has failed to settle", async () => {
    const project = leaky([copyleft]);
    expect((await deny(project, ["--frozen", "fix", "--loosen", "advisories"])).status).toBe(1);
    expect((await fix(project, "--loosen", "advisories")).status).toBe(0);
  });
});

describe("young releases", () => {
  const young = release("leaky@1.1.0", {}, { pubtime: daysAgo(2) });

  it("are left to the user, even for a vulnerability", async () => {
    const project = leaky([young]);
    expect(await fix(project)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--allow-recent leaky@1.1.0"),
    });
    expect((await fix(project, "--allow-recent", "leaky@1.1.0")).status).toBe(0);
  });

  it.each([
    ['{ minimum = "P1D" }', "leaky@1.1.0"],
    ['{ minimum = "P7D", ignore = ["leaky"] }', "leaky@1.1.0"],
    ['{ minimum = "P7D", level = "warn" }', "leaky@1.0.0"],
  ])("follow release-age = %s", async (rule, expected) => {
    const project = leaky([young], { policy: `${MIT_ONLY}advisories.release-age = ${rule}` });
    await fix(project);
    expect(lockedIn(project)).toEqual([expected]);
  });

  it("do not cost the acceptance that was written for them", async () => {
    const policy = `${MIT_ONLY}review.accept = [{ crate = "leaky@1.1.0", reason = "read" }]\n`;
    const waiting = leaky([release("leaky@1.1.0", {}, { pubtime: daysAgo(1) })], { policy });
    expect((await fix(waiting)).stderr).toMatch(/kept in the policy:\n.*leaky@1\.1\.0.*in doubt/);
    expect(read(waiting, "deny.toml")).toBe(policy);
    const passed = leaky([release("leaky@1.2.0")], { policy });
    await fix(passed);
    expect(read(passed, "deny.toml")).not.toContain("leaky");
  });

  it("are not taken for a yank, which is seen however recently the index was read", async () => {
    const crates = [release("leaky@1.0.0")];
    const { project, registry } = await makeOnlineProject({
      root: { dependencies: { leaky: "1" } },
      crates,
      policy: MIT_ONLY,
    });
    const mirror = `[source.crates-io]\nreplace-with = "mirror"\n[source.mirror]\nregistry = "sparse+${registry.index}"\n`;
    writeFiles(project.env.CARGO_HOME, { "config.toml": mirror });
    const database = ["--advisory-db", scratch(databaseFiles([]))];
    expect((await deny(project, ["check", ...database])).stderr).toBe("");
    crates[0].yanked = true;
    crates.push(release("leaky@1.0.1", {}, { pubtime: daysAgo(5 / 24 / 60) }));
    expect((await deny(project, ["fix", ...database])).stderr).toMatch(
      /\(yanked\)\n.*1\.0\.1 was published 5 minutes ago/,
    );
    crates.push(release("leaky@1.0.2"));
    await deny(project, ["fix", ...database]);
    expect(lockedIn(project)).toEqual(["leaky@1.0.2"]);
  });
});

it("removes the acceptance of a version that it goes back from", async () => {
  const accept = 'review = { unused-acceptance = "deny", accept = [{ crate = "leaky@1.1.0", reason = "read" }] }';
  const project = outdated({
    root: { dependencies: { leaky: "1" } },
    locked: [release("leaky@1.1.0", {}, { pubtime: daysAgo(1) })],
    others: [release("leaky@1.0.0")],
    policy: `${MIT_ONLY}advisories.release-age.minimum = "P7D"\n${accept}\n`,
  });
  const { status, stderr } = await fix(project);
  expect([status, lockedIn(project)], stderr).toEqual([0, ["leaky@1.0.0"]]);
  expect(read(project, "deny.toml")).not.toContain("leaky");
});

describe("changes to manifests are printed", () => {
  it("for rust-version, which only the members that need the crate decide", async () => {
    const modern = release("leaky@1.1.0", {}, { package: { "rust-version": "1.88" } });
    const members = (version: string) => [
      { name: "app", dependencies: { leaky: "1" }, package: { "rust-version": version } },
      { name: "old", package: { "rust-version": "1.60" } },
    ];
    const held = leaky([modern], { root: undefined, members: members("1.85") });
    expect((await fix(held)).stderr).toMatch(
      /app\/Cargo\.toml:\d+:\n +- rust-version = "1\.85"\n +\+ rust-version = "1\.88"/,
    );
    expect((await fix(leaky([modern], { root: undefined, members: members("1.88") }))).status).toBe(0);
  });

  it("for a locked crate that a member with an older Rust would come to need", async () => {
    const withModern = (version: string) =>
      leaky([release("leaky@1.1.0", { modern: "1" })], {
        root: undefined,
        members: [
          { name: "app", dependencies: { leaky: "1" }, package: { "rust-version": version } },
          { name: "tool", dependencies: { modern: "1" } },
        ],
        locked: [release("leaky@1.0.0"), release("modern@1.0.0", {}, { package: { "rust-version": "1.88" } })],
      });
    expect((await fix(withModern("1.85"))).stderr).toMatch(/left:.*modern 1\.0\.0 needs Rust 1\.88/s);
    expect((await fix(withModern("1.88"))).status).toBe(0);
  });

  it("for an inherited requirement on a dependent", async () => {
    const project = outdated({
      members: [{ name: "app", dependencies: { top: { workspace: true } } }],
      workspace: { dependencies: { top: { version: "~1.0" } } },
      locked: [release("top@1.0.0", { leaky: "1" }), release("leaky@1.0.0")],
      others: [release("top@1.1.0", { leaky: "1" }), release("top@1.2.0", { leaky: "2" }), release("leaky@2.0.0")],
      advisories: patchedIn("2.0.0"),
    });
    expect((await fix(project)).stderr).toMatch(
      /in Cargo\.toml:\d+:\n +- version = "~1\.0"\n +\+ version = "~1\.2\.0"/,
    );
    writeFiles(project.directory, { "Cargo.toml": read(project, "Cargo.toml").replace("~1.0", ">=1.0") });
    expect((await fix(project)).status).toBe(0);
  });
});

describe("the files", () => {
  it("loses an ignore that its update has made stale, and previews both", async () => {
    const policy = 'advisories.ignore = ["RUSTSEC-2020-0001"]\nadvisories.patched = "warn"\n';
    const project = leaky([release("leaky@1.1.0")], { policy });
    const before = read(project);
    const { stdout } = await fix(project, "advisories", "--dry-run");
    expect(stdout).toContain("+advisories.ignore = []");
    expect(stdout).toContain('+version = "1.1.0"');
    expect([read(project), read(project, "deny.toml")]).toEqual([before, policy]);
  });

  it.each([
    ["--frozen", {}, "forbid"],
    ["--offline", { CARGO: "no-such-program" }, "Cargo is not installed"],
  ])("stay as they are under %s with %j, and the summary says why", async (flag, env, reason) => {
    const project = leaky([release("leaky@1.1.0")]);
    const before = read(project);
    const { status, stderr } = await deny(project, [flag, "fix"], { env });
    expect([status, stderr, read(project)]).toEqual([1, expect.stringContaining(reason), before]);
    expect(stderr).not.toContain("nothing to fix");
  });

  it.skipIf(process.platform === "win32")("are not replaced if another program has changed one", async () => {
    const project = leaky([release("leaky@1.1.0")]);
    const script = `#!/bin/sh\necho '# edited' >> '${project.directory}/Cargo.lock'\nexec cargo "$@"\n`;
    const editing = join(scratch({ editing: script }), "editing");
    chmodSync(editing, 0o755);
    const { status, stderr } = await deny(project, ["--offline", "fix"], { env: { CARGO: editing } });
    expect([status, stderr]).toEqual([64, expect.stringContaining("another program changed")]);
    expect([lockedIn(project), read(project).endsWith("# edited\n")]).toEqual([["leaky@1.0.0"], true]);
  });

  it("keep their line ends", async () => {
    const project = leaky([release("leaky@1.1.0")]);
    writeFiles(project.directory, { "Cargo.lock": read(project).replaceAll("\n", "\r\n") });
    await fix(project);
    expect([lockedIn(project), /(?<!\r)\n/.test(read(project))]).toEqual([["leaky@1.1.0"], false]);
  });
});

it("settles several crates of another registry at once", async () => {
  const source = "registry+https://registry.example/index";
  const wanted = { version: "1", "registry-index": "https://registry.example/index" };
  const both = (version: string, yanked = false) =>
    ["one", "two"].map((name) => release(`${name}@${version}`, {}, { source, yanked }));
  const project = outdated({
    root: { dependencies: { one: wanted, two: wanted } },
    locked: both("1.0.0", true),
    others: [...both("1.1.0"), ...both("1.2.0")],
  });
  const { stderr } = await fix(project, "-L", "info");
  expect([lockedIn(project), stderr.match(/Locking .*/g)]).toEqual([
    ["one@1.1.0", "two@1.1.0"],
    ["Locking one 1.1.0, two 1.1.0"],
  ]);
});
