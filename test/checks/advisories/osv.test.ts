import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { type AdvisorySpec, CVSS, defaultDatabaseOf, leakyProject } from "../../support/advisories.ts";
import { git } from "../../support/git-server.ts";
import { GHSA, osvRecord, type RecordSpec, recordFiles, zipOf } from "../../support/osv.ts";
import type { ProjectSpec } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";
import { type Files, scratch, writeFiles } from "../../support/scratch.ts";

const [RUSTSEC, OTHER_RUSTSEC, CVE] = ["RUSTSEC-2020-0001", "RUSTSEC-2020-0002", "CVE-2021-0001"];
const OTHER_GHSA = "GHSA-dddd-eeee-ffff";
const FIXED = [{ introduced: "0" }, { fixed: "1.0.0" }];
const FOREIGN = { entry: { package: { ecosystem: "npm", name: "leaky" } } };

function world(advisories: Partial<AdvisorySpec>[], records: RecordSpec[], policy = "", spec: ProjectSpec = {}) {
  const folder = scratch(recordFiles([...records, { id: "GHSA-zzzz-zzzz-zzzz", crate: "unrelated" }]));
  const rustsec = advisories.map((advisory) => ({ ...advisory, package: "leaky" }));
  return { ...leakyProject(rustsec, `osv-url = "${pathToFileURL(folder)}"\n${policy}`, spec), folder };
}

/** Adds each finding as `SEVERITY CODE ID`. */
async function run(project: Parameters<typeof check>[0], ...args: string[]) {
  const ran = await check(project, ["advisories", ...args]);
  const lines = ran.diagnostics.map(({ severity, code, advisory }) => [severity, code, advisory?.id].join(" ").trim());
  return { ...ran, lines };
}

describe("--advisory-db", () => {
  const files = recordFiles([{}, { id: OTHER_GHSA, events: FIXED }]);
  const on = (tree: Files, path = "") => run(leakyProject([]), "--advisory-db", join(scratch(tree), path));

  test.each<[string, Files, string?]>([
    ["a folder", { ...files, "README.md": "", "._junk.json": "\0" }],
    ["a tree of folders", recordFiles([{}], "reviewed/2021/")],
    ["a folder laid out like RustSec's export", recordFiles([{}], "crates/")],
    ["a zip, whatever its name", { records: zipOf({ ...files, "__MACOSX/._a.json": "\0" }) }, "records"],
    ["a record in UTF-16", { "a.json": Buffer.from(`\uFEFF${JSON.stringify(osvRecord())}`, "utf16le") }],
  ])("takes %s", async (_, tree, path) => {
    expect(await on(tree, path)).toMatchObject({ status: 1, lines: [`error vulnerability ${GHSA}`] });
  });

  test.each<[Files, string, string]>([
    [{ ...files, "cut.json": '{"id":' }, "", "cut.json is not JSON"],
    [{ "a.zip": zipOf(files).subarray(0, 200) }, "a.zip", "damaged or incomplete"],
    [{ "a.zip": zipOf({ "README.md": "" }) }, "a.zip", "holds no advisories"],
    [recordFiles([FOREIGN]), "", "no advisory about a crate"],
    [{ "a.zip": "<html>" }, "a.zip", "not a zip archive"],
  ])("stops at what it cannot read (%#)", async (tree, path, message) => {
    expect(await on(tree, path)).toMatchObject({ status: 64, stderr: expect.stringContaining(message) });
  });

  test.skipIf(process.platform === "win32")("stops at a record behind a broken link", async () => {
    const project = world([], []);
    symlinkSync("gone.json", join(project.folder, "linked.json"));
    expect(await run(project)).toMatchObject({ status: 64, stderr: expect.stringContaining("linked.json") });
  });

  test("says that it replaces the policy's OSV sources, and aliases still work", async () => {
    const project = world([{ aliases: [GHSA] }], [], `ignore = ["${GHSA}"]`);
    const ran = await run(project, "--advisory-db", defaultDatabaseOf(project));
    expect(ran).toMatchObject({ status: 0, lines: [], logs: [expect.stringContaining("OSV sources are not read")] });
  });

  test.each(["human", "json", "sarif", "github", "gitlab"])("shows unread sources in the %s format", async (format) => {
    const project = world([], []);
    const flags = ["--frozen", "-L", "error", "--format", format, "check", "advisories"];
    const shows = async (...paths: string[]) => {
      const { stdout, stderr } = await deny(project, [...flags, ...paths.flatMap((path) => ["--advisory-db", path])]);
      return /did not read the OSV records|"unread"/.test(stdout + stderr);
    };
    const rustsec = defaultDatabaseOf(project);
    expect([await shows(rustsec), await shows(rustsec, project.folder)]).toEqual([true, false]);
  });

  test.each([{ patched: [">=1"] }, { withdrawn: "2022-01-01" }])(
    "keeps fix from removing an ignore that an unread record needs (%j), and warns once",
    async (advisory) => {
      const project = world([advisory], [{ aliases: [RUSTSEC] }], `ignore = ["${RUSTSEC}"]`);
      const flags = ["--offline", "fix", "advisories", "--advisory-db", defaultDatabaseOf(project)];
      const { stderr } = await deny(project, flags);
      expect(readFileSync(join(project.directory, "deny.toml"), "utf8")).toContain(RUSTSEC);
      expect(stderr.match(/OSV sources are not read/g)).toHaveLength(1);
    },
  );
});

test("records about no crate stop the run as the export or the only database, but not as one more feed", async () => {
  const folder = scratch(recordFiles([FOREIGN]));
  const statusWith = async (policy: string) => (await run(leakyProject([], policy))).status;
  expect(await statusWith(`osv-url = "${pathToFileURL(folder)}"`)).toBe(64);
  expect(await statusWith(`osv-feeds = ["${pathToFileURL(folder)}"]`)).toBe(0);
  const { stderr } = await deny(leakyProject([]), ["audit", "--no-fetch", "--db", folder]);
  expect(stderr).toContain("no advisory about a crate");
});

test("a record that is edited in place counts at once", async () => {
  const project = world([], [{ crate: "other" }]);
  expect((await run(project)).status).toBe(0);
  writeFiles(project.folder, recordFiles([{ crate: "LEAKY" }]));
  expect((await run(project)).status).toBe(1);
});

describe("one flaw is one finding", () => {
  const link = { references: [{ type: "WEB", url: `https://rustsec.org/advisories/${RUSTSEC}.html` }] };
  const [asRustSec, asGitHub] = [`error vulnerability ${RUSTSEC}`, `error vulnerability ${GHSA}`];

  test.each<[string, Partial<AdvisorySpec>[], RecordSpec[], string[]]>([
    ["by RustSec's alias", [{ aliases: [GHSA] }], [{}], [asRustSec]],
    [
      "by the record's alias, with RustSec's kind",
      [{ informational: "unsound" }],
      [{ aliases: [RUSTSEC] }],
      [`error unsound ${RUSTSEC}`],
    ],
    ["by a reference", [{}], [link], [asRustSec]],
    [
      "by a chain of aliases",
      [{ aliases: [CVE] }],
      [{ aliases: [CVE] }, { id: OTHER_GHSA, aliases: [GHSA] }],
      [asRustSec],
    ],
    ["without RustSec", [], [{ aliases: [CVE] }, { id: OTHER_GHSA, aliases: [CVE] }], [asGitHub]],
    ["not by `related` or `upstream`", [{}], [{ related: [RUSTSEC], upstream: [RUSTSEC] }], [asGitHub, asRustSec]],
    [
      "not by a reference to another crate's advisory",
      [],
      [link, { id: OTHER_GHSA, ...link }],
      [asGitHub, `error vulnerability ${OTHER_GHSA}`],
    ],
    ["not across registries", [{ aliases: [GHSA], source: "registry+https://example.test/index" }], [{}], [asGitHub]],
    [
      "but two of RustSec's stay two",
      [{ aliases: [GHSA] }, { aliases: [GHSA] }],
      [{}],
      [asRustSec, `error vulnerability ${OTHER_RUSTSEC}`],
    ],
    [
      "and a twin does not add the one that is fixed",
      [{ aliases: [GHSA], patched: [">=1"] }, { aliases: [GHSA] }],
      [{}],
      [`error vulnerability ${OTHER_RUSTSEC}`],
    ],
    [
      "not by a link between different CVEs",
      [{ aliases: [CVE] }],
      [{ ...link, aliases: ["CVE-2022-0002"] }],
      [asGitHub, asRustSec],
    ],
    [
      "not by a link to the news that the crate is unmaintained",
      [{ informational: "unmaintained" }],
      [link],
      [asGitHub, `error unmaintained ${RUSTSEC}`],
    ],
    [
      "unless the record tells the same news",
      [{ informational: "unmaintained" }],
      [{ ...link, summary: "leaky is Unmaintained" }],
      [`error unmaintained ${RUSTSEC}`],
    ],
    [
      "not by a link from malware to an informational advisory",
      [{ informational: "unsound" }],
      [{ ...link, id: "MAL-2024-1" }],
      ["error vulnerability MAL-2024-1", `error unsound ${RUSTSEC}`],
    ],
    [
      "not through a withdrawn record",
      [{}],
      [{}, { id: OTHER_GHSA, aliases: [GHSA, RUSTSEC], withdrawn: "2022-01-01T00:00:00Z" }],
      [asGitHub, asRustSec],
    ],
    [
      "under the RustSec advisory that the record belongs to",
      [
        { aliases: [CVE], informational: "unsound" },
        { aliases: [CVE, GHSA], patched: [">=1"] },
      ],
      [{ aliases: [CVE] }],
      [`error unsound ${RUSTSEC}`, `error vulnerability ${OTHER_RUSTSEC}`],
    ],
    ["an original outranks its copy", [{ patched: [">=1"] }], [{ id: RUSTSEC }], []],
    [
      "a withdrawn record counts for nothing",
      [{ patched: [">=1"] }],
      [{ aliases: [RUSTSEC], withdrawn: "2022-01-01T00:00:00Z" }],
      [],
    ],
    ["until its day has come", [], [{ withdrawn: "2999-01-01T00:00:00Z" }], [asGitHub]],
    ["and does not take its twin along", [{ withdrawn: "2022-01-01" }], [link], [asGitHub]],
  ])("%s", async (_, advisories, records, lines) => {
    expect((await run(world(advisories, records))).lines).toEqual(lines);
  });

  test("the later of two copies of a record holds", async () => {
    const newer = scratch(recordFiles([{ modified: "2024-01-01T00:00:00Z", events: FIXED }]));
    expect(await run(world([], [{}], `osv-feeds = ["${pathToFileURL(newer)}"]`))).toMatchObject({
      status: 0,
      lines: [],
    });
  });

  test("it lists the other ids, says which record holds, and proposes a version that all of them clear", async () => {
    const events = [{ introduced: "0" }, { fixed: "1.2.0" }];
    const project = world([{ patched: [">=1.0.0"] }], [{ aliases: [RUSTSEC, CVE], events }], "", {
      crates: [{ name: "leaky" }],
    });
    const [{ notes, advisory }] = (await run(project)).diagnostics;
    expect(advisory).toMatchObject({ id: RUSTSEC, aliases: [GHSA, CVE] });
    expect(notes).toContain(`Also known as: ${GHSA}, ${CVE}`);
    expect(notes).toContain(
      `The records disagree: 1.0.0 is affected according to ${GHSA}, which holds, but not according to ${RUSTSEC}`,
    );
    expect(notes?.at(-1)).toBe("Solution: Upgrade to >=1.2.0");
  });
});

describe("an ignore", () => {
  test.each([[[RUSTSEC]], [[GHSA]], [[CVE]], [[RUSTSEC, GHSA]]])("works by %j", async (ids) => {
    const project = world([{}], [{ aliases: [RUSTSEC, CVE] }], `ignore = ${JSON.stringify(ids)}`);
    expect(await run(project)).toMatchObject({ status: 0, lines: [] });
  });

  test("takes no alias with OSV off", async () => {
    const project = world([{ aliases: [GHSA] }], [{}], `osv = false\nignore = ["${GHSA}"]`);
    expect(await run(project)).toMatchObject({
      status: 1,
      lines: expect.arrayContaining(["warning unknown-advisory"]),
    });
  });

  test("of one RustSec advisory does not cover another", async () => {
    const copy = { id: OTHER_RUSTSEC, aliases: [GHSA, RUSTSEC] };
    const project = world([{ aliases: [GHSA] }, { aliases: [GHSA] }], [copy], `ignore = ["${RUSTSEC}"]`);
    expect((await run(project)).lines).toEqual([`error vulnerability ${OTHER_RUSTSEC}`]);
  });

  test.each([GHSA, "CVE-2021-0002"])("of %s does not follow a chain of aliases to another flaw", async (id) => {
    const aliases = [RUSTSEC, OTHER_RUSTSEC, GHSA, OTHER_GHSA, CVE, "CVE-2021-0002"];
    const project = world(
      [{ aliases: [CVE, GHSA, "CVE-2021-0002"] }, { aliases: [CVE, OTHER_GHSA] }],
      [GHSA, OTHER_GHSA, OTHER_RUSTSEC].map((each) => ({ id: each, aliases })),
      `ignore = ["${id}"]`,
    );
    expect((await run(project)).lines).toEqual([`error vulnerability ${OTHER_RUSTSEC}`]);
  });

  test("of a record that was withdrawn as a duplicate goes on working", async () => {
    const project = world([{}], [{ aliases: [RUSTSEC], withdrawn: "2022-01-01T00:00:00Z" }], `ignore = ["${GHSA}"]`);
    expect(await run(project)).toMatchObject({ status: 0, lines: [] });
  });

  test("is proposed and written as a table if its id looks like a crate's name", async () => {
    const project = world([], [{ id: "x_acme-1", events: [{ introduced: "0" }] }]);
    const { stderr } = await deny(project, ["--frozen", "check", "advisories"]);
    expect(stderr).toContain('add { id = "x_acme-1" } to');
    await deny(project, ["--offline", "fix", "advisories", "--loosen", "vulnerability"]);
    expect(await run(project)).toMatchObject({ status: 0, lines: [] });
  });

  test("counts its expiry from the record that it names", async () => {
    const recent = { aliases: [RUSTSEC], published: new Date().toISOString() };
    const statusWith = async (id: string) =>
      (await run(world([{}], [recent], `ignore = [{ id = "${id}", expiry = "P30D" }]`))).status;
    expect([await statusWith(GHSA), await statusWith(RUSTSEC)]).toEqual([0, 1]);
  });

  test("of an alias is unused but known once the crate is fixed", async () => {
    const project = world(
      [{ aliases: [CVE], patched: [">=1"] }],
      [{ events: FIXED }],
      `ignore = ["${CVE}", "${GHSA}"]`,
    );
    expect((await run(project)).lines).toEqual(["warning advisory-not-detected", "warning advisory-not-detected"]);
  });
});

describe("the level", () => {
  const LENIENT = 'cvss-threshold = 7.5\nunscored = "warn"\nunsound = "none"';
  const rated = (severity: string) => ({ database_specific: { severity } });
  const low = { severity: [{ type: "CVSS_V3", score: CVSS.low }] };

  test.each<[string, Partial<AdvisorySpec>[], RecordSpec[], number]>([
    ["a rating below the threshold warns", [], [rated("MODERATE")], 0],
    ["a rating that may reach it fails", [], [rated("HIGH")], 1],
    ["a vector outranks a rating", [], [{ ...rated("CRITICAL"), ...low }], 0],
    ["a twin rates what RustSec does not", [{ aliases: [GHSA] }], [rated("CRITICAL")], 1],
    ["malware fails", [], [{ id: "MAL-2024-1", ...low }], 1],
    ["also under a milder twin", [{ informational: "unsound" }], [{ id: "MAL-2024-1", aliases: [RUSTSEC] }], 1],
    ["and from RustSec", [{ categories: ["malicious"] }], [], 1],
  ])("%s", async (_, advisories, records, status) => {
    const ran = await run(world(advisories, records, LENIENT));
    expect([ran.status, ran.lines.length]).toEqual([status, 1]);
  });

  test("of malware stays as it is with OSV off", async () => {
    const { lines } = await run(world([{ categories: ["malicious"] }], [], `osv = false\n${LENIENT}`));
    expect(lines).toEqual([`warning vulnerability ${RUSTSEC}`]);
  });
});

describe("the identity of a finding", () => {
  const fingerprints = async (advisories: Partial<AdvisorySpec>[], records: RecordSpec[], policy = "") => {
    const { stdout } = await deny(world(advisories, records, policy), [
      "--frozen",
      "--format",
      "gitlab",
      "check",
      "advisories",
    ]);
    return JSON.parse(stdout).map(({ fingerprint }) => fingerprint);
  };

  test("survives a later twin from either side", async () => {
    const [gitHubAlone, rustSecAlone] = [await fingerprints([], [{}]), await fingerprints([{}], [], "osv = false")];
    expect(gitHubAlone).not.toEqual(rustSecAlone);
    expect(await fingerprints([{ aliases: [GHSA], date: "2021-08-01", informational: "unsound" }], [{}])).toEqual(
      gitHubAlone,
    );
    expect(await fingerprints([{}], [{ aliases: [RUSTSEC] }])).toEqual(rustSecAlone);
  });

  test("stays old under --since when OSV is switched on, and what OSV adds is new", async () => {
    const records = [{ aliases: [RUSTSEC], published: "2019-01-01T00:00:00Z" }, { id: OTHER_GHSA }];
    const project = world([{}], records, "osv = false");
    const commit = () => {
      git(project.directory, "add", "--all");
      git(project.directory, "commit", "--message=Change");
    };
    git(project.directory, "init");
    commit();
    writeFiles(project.directory, {
      "deny.toml": readFileSync(join(project.directory, "deny.toml"), "utf8").replace("false", "true"),
    });
    const ran = await run(project, "--since", "HEAD");
    expect(ran).toMatchObject({
      status: 1,
      diagnostics: [{ advisory: { id: OTHER_GHSA } }, { advisory: { id: RUSTSEC }, old: true }],
    });
    commit();
    expect((await run(project, "--since", "HEAD")).status).toBe(0);
  });
});

test("--since tells that OSV is switched off, and what an alias excused is new", async () => {
  const project = world([{ aliases: [GHSA] }], [{}], `osv = true\nignore = ["${GHSA}"]`);
  for (const args of [["init"], ["add", "--all"], ["commit", "--message=Start"]]) git(project.directory, ...args);
  writeFiles(project.directory, {
    "deny.toml": readFileSync(join(project.directory, "deny.toml"), "utf8").replace("osv = true", "osv = false"),
  });
  expect(await run(project, "--since", "HEAD")).toMatchObject({
    status: 1,
    logs: [expect.stringContaining("stops reading file:")],
  });
});

describe("other commands", () => {
  const twins = () =>
    world([{ aliases: [CVE] }], [{ aliases: [CVE] }, { id: OTHER_GHSA, database_specific: { severity: "HIGH" } }]);

  test("audit reads OSV only on request", async () => {
    const project = twins();
    const ids = async (...args: string[]) => {
      const { stdout } = await deny(project, ["audit", "--no-fetch", "--json", ...args]);
      return JSON.parse(stdout).vulnerabilities.list.map(({ advisory, versions }) => [advisory.id, versions]);
    };
    const [first, second] = [
      [RUSTSEC, { patched: [], unaffected: [] }],
      [OTHER_GHSA, { patched: [">=2.0.0"], unaffected: [] }],
    ];
    expect(await ids("--ignore", CVE)).toEqual([first]);
    expect(await ids("--osv-source", project.folder)).toEqual([first, second]);
    expect(await ids("--osv-source", project.folder, "--ignore", CVE)).toEqual([second]);
    expect(await ids("--db", project.folder, "--ignore", CVE)).toEqual([second]);
  });

  test("VEX has the other ids and the rating", async () => {
    const { stdout } = await deny(twins(), ["--frozen", "sbom", "--vex"]);
    expect(JSON.parse(stdout).vulnerabilities).toMatchObject([
      { id: OTHER_GHSA, ratings: [{ severity: "high" }] },
      { id: RUSTSEC, references: [{ id: CVE }, { id: GHSA }] },
    ]);
  });

  test("SARIF has the rating", async () => {
    const { stdout } = await deny(twins(), ["--frozen", "--format", "sarif", "check", "advisories"]);
    expect(JSON.parse(stdout).runs[0].results[0].properties["security-severity"]).toBe("7.0");
  });

  test.each([RUSTSEC, GHSA.toUpperCase(), CVE.toLowerCase()])("explain finds an advisory as %s", async (id) => {
    const { stdout } = await deny(twins(), ["--offline", "explain", id]);
    expect(stdout.match(/^\S+: Invented .*|^Also known.*/gm)).toEqual([
      `${RUSTSEC}: Invented problem`,
      `Also known as: ${CVE}, ${GHSA}`,
    ]);
  });

  test("explain works outside a workspace, keeps text as text, and refuses an unknown id", async () => {
    const project = { ...twins(), directory: scratch(recordFiles([{ details: "a\x1b[2Jb" }])) };
    const explain = (id: string) => deny(project, ["--offline", "explain", id, "--advisory-db", "."]);
    expect(await explain(GHSA)).toMatchObject({ status: 0, stdout: expect.not.stringContaining("\x1b") });
    expect(await explain(CVE)).toMatchObject({ status: 64, stderr: expect.stringContaining("known advisory") });
  });
});
