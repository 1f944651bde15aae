import { describe, expect, test } from "vitest";
import { advisoryProject, CVSS, leakyProject } from "../../support/advisories.ts";
import { check, deny } from "../../support/run.ts";

const run = (project: Parameters<typeof check>[0], ...args: string[]) => check(project, ["advisories", ...args]);

describe("an advisory", () => {
  test("fails the check, with its record, its notes and the crate's line in the lockfile", async () => {
    const crates = [{ name: "leaky" }];
    const ran = await run(
      leakyProject([{ package: "leaky", patched: [">= 2.0.0"], url: "https://example.test/1" }], "", { crates }),
    );
    expect([ran.status, ran.findings]).toEqual([1, ["error vulnerability leaky@1.0.0"]]);
    expect(ran.diagnostics[0]).toMatchObject({
      message: "Invented problem",
      advisory: { id: "RUSTSEC-2020-0001", package: "leaky" },
      labels: [{ span: "leaky" }],
      notes: [
        "ID: RUSTSEC-2020-0001",
        "Advisory: https://rustsec.org/advisories/RUSTSEC-2020-0001",
        "It exists only for a test.",
        "Announcement: https://example.test/1",
        "app 1.0.0 requires leaky = '^1'",
        "Solution: Upgrade to >=2.0.0",
      ],
    });
  });

  test("is silent for a patched or unaffected version, for another registry, and once withdrawn", async () => {
    const ran = await run(
      leakyProject([
        { package: "leaky", patched: [">=1.0.0"] },
        { package: "leaky", patched: [">=2"], unaffected: ["<1.1"] },
        { package: "leaky", source: "registry+https://example.test/index" },
        { package: "leaky", withdrawn: "2021-01-01" },
        { package: "app" },
      ]),
    );
    expect([ran.status, ran.findings]).toEqual([0, []]);
  });

  test("applies to the registry that it names", async () => {
    const source = "registry+https://example.test/index";
    const project = leakyProject([{ package: "leaky", source }, { package: "leaky" }], "", {
      root: { dependencies: { leaky: { version: "1", "registry-index": "https://example.test/index" } } },
      crates: [{ name: "leaky", source }],
    });
    expect((await run(project)).diagnostics.map(({ advisory }) => advisory?.id)).toEqual(["RUSTSEC-2020-0001"]);
  });

  test("is a notice if its kind is unknown, and counts whatever system it names", async () => {
    const ran = await run(leakyProject([{ package: "leaky", informational: "novel", affected: { os: ["haiku"] } }]));
    expect(ran.findings).toEqual(["error notice leaky@1.0.0"]);
  });

  test("cannot send control characters to the terminal", async () => {
    const project = leakyProject([{ package: "leaky", title: "a\x1b[2Jb", description: "::error::forged" }]);
    const { stderr } = await deny(project, ["--frozen", "check", "advisories"]);
    expect(stderr).toContain("error[vulnerability]: a");
    expect(stderr).not.toContain("\x1b");
    expect(stderr).not.toMatch(/^\s*::error/m);
  });
});

describe.each(["unmaintained", "unsound"])("%s", (kind) => {
  test.each([
    ["", ["direct"]],
    ["all", ["direct", "deep"]],
    ["transitive", ["deep"]],
    ["none", []],
  ])("with the reach %j is reported for %j", async (reach, names) => {
    const project = advisoryProject(
      ["direct", "deep"].map((name) => ({ package: name, informational: kind })),
      {
        root: { dependencies: { direct: "1" } },
        crates: [{ name: "direct", dependencies: { deep: "1" } }, { name: "deep" }],
        policy: reach && `advisories.${kind} = "${reach}"`,
      },
    );
    expect((await run(project)).findings).toEqual(names.map((name) => `error ${kind} ${name}@1.0.0`));
  });
});

describe("the CVSS threshold", () => {
  const advisories = [
    { package: "leaky", cvss: CVSS.low },
    { package: "leaky", cvss: CVSS.high },
    { package: "leaky" },
    { package: "leaky", cvss: "bad" },
  ];

  test.each([
    ["", "error error error error"],
    ['cvss-threshold = "high"', "warning error error error"],
    ["cvss-threshold = 7.5", "warning error error error"],
    ['cvss-threshold = 7.6\nunscored = "warn"', "warning warning warning warning"],
  ])("%j gives %s", async (policy, severities) => {
    const { diagnostics, status } = await run(leakyProject(advisories, policy));
    const byId = diagnostics.toSorted((a, b) => Number(a.advisory?.id.slice(-4)) - Number(b.advisory?.id.slice(-4)));
    expect(byId.map(({ severity }) => severity).join(" ")).toBe(severities);
    expect(status).toBe(severities.includes("error") ? 1 : 0);
    expect(byId[1].labels?.[0].message).toContain("7.5 (high)");
  });
});

test.each([
  ["", "error error error error"],
  ['levels = { notice = "allow", unmaintained = "warn" }', "error note warning error"],
  ['unscored = "allow"\nlevels.unsound = "warn"', "note note note note"],
])("the levels of informational advisories under %j are %s", async (policy, severities) => {
  const kinds = [undefined, "notice", "unmaintained", "unsound"];
  const advisories = kinds.map((informational) => ({ package: "leaky", informational }));
  const { diagnostics } = await run(leakyProject(advisories, policy), "--log-level", "info");
  const found = kinds.map((kind = "vulnerability") => diagnostics.find(({ code }) => code === kind)?.severity);
  expect(found.join(" ")).toBe(severities);
});

describe("copies", () => {
  const git = "https://example.test/forked";
  const withCopies = (policy: string) =>
    advisoryProject(
      [
        { package: "forked" },
        { package: "vendored" },
        { package: "mended" },
        { package: "app" },
        { package: "newer", patched: [">=1"] },
      ],
      {
        root: {
          dependencies: { forked: { git }, vendored: { path: "vendored" }, mended: "1", newer: { path: "newer" } },
        },
        members: [{ name: "vendored" }, { name: "newer" }],
        outside: [{ name: "mended" }],
        tables: { patch: { "crates-io": { mended: { path: "mended" } } } },
        crates: [{ name: "forked", source: `git+${git}#${"a".repeat(40)}` }],
        policy: `[advisories]\n${policy}`,
      },
    );

  test("are not looked at by default", async () => {
    expect(await run(withCopies(""), "-L", "info")).toMatchObject({ status: 0, findings: [] });
  });

  test("from git, a path or a patch are reported on request, unless ignored", async () => {
    const { findings } = await run(withCopies('affected-copies = "deny"\nignore = ["RUSTSEC-2020-0002"]'));
    expect(findings).toEqual(["error affected-copy forked@1.0.0", "error affected-copy mended@1.0.0"]);
    expect((await run(withCopies('affected-copies = "warn"'))).findings).toContain(
      "warning affected-copy vendored@1.0.0",
    );
  });
});

describe("--audit-compatible-output", () => {
  test("is one report per database, with ignored advisories too", async () => {
    const advisories = [{ package: "leaky" }, { package: "leaky" }, { package: "leaky", informational: "unsound" }];
    const { stdout } = await run(
      leakyProject(advisories, 'ignore = ["RUSTSEC-2020-0001"]'),
      "--audit-compatible-output",
    );
    expect(JSON.parse(stdout)).toMatchObject({
      lockfile: { "dependency-count": 2 },
      settings: { ignore: ["RUSTSEC-2020-0001"] },
      vulnerabilities: [{ package: { name: "leaky" } }, { advisory: { id: "RUSTSEC-2020-0002" } }],
      warnings: { unsound: [{ kind: "unsound", affected: null }] },
    });
  });

  test("is there for a clean graph", async () => {
    const { stdout } = await run(leakyProject([]), "--audit-compatible-output");
    expect(JSON.parse(stdout)).toMatchObject({ vulnerabilities: [], warnings: {} });
  });
});
