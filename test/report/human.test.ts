import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, it } from "vitest";
import { renderDiagnostic } from "../../src/report/human/diagnostic.ts";
import { PLAIN } from "../../src/report/terminal/styles.ts";
import { CHECK_EXAMPLE, commitAll, exampleProject } from "../support/example.ts";
import { makeProject, projectFiles } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

const headings = (text: string) => text.match(/^[a-z ]+\[[a-z-]+\]/gm) ?? [];
const bans = async (project, ...args: string[]) => (await deny(project, ["--frozen", "check", "bans", ...args])).stderr;

describe("an excerpt", () => {
  function render(text: string, ...marked: string[]) {
    const file = { path: "deny.toml", text };
    const labels = marked.map((part, index) => ({
      place: { file, span: { start: text.indexOf(part), end: text.indexOf(part) + part.length } },
      message: `label ${index}`,
    }));
    return renderDiagnostic({ severity: "error", message: "m", labels }, { styles: PLAIN, cwd: "/" })
      .split("\n")
      .slice(1, -2);
  }

  it("quotes a line once for all its labels", () => {
    expect(render("a = 1\r\nkey = 'value'\r\n", "'value'", "key")).toEqual([
      " --> deny.toml:2:7",
      "2 | key = 'value'",
      "  | --- label 1",
      "  |       ^^^^^^^ label 0",
    ]);
  });

  it("keeps the marks under the text after tabs, wide characters and escapes", () => {
    expect(render("\t'日本\u001b' = here", "here").slice(1)).toEqual([
      "1 |  '日本\\u{1b}' = here",
      `  | ${" ".repeat(16)}^^^^ label 0`,
    ]);
  });

  it("shows only the part of a long line that is near the mark", () => {
    const [, line, marks] = render(`${"x".repeat(5000)}here${"y".repeat(5000)}`, "here");
    expect(line).toMatch(/^1 \| …x{40}herey{116}…$/);
    expect(marks.indexOf("^^^^ ")).toBe(line.indexOf("here"));
  });

  it("marks the end of a file", () => {
    expect(render("", "").slice(1)).toEqual(["1 | ", "  | ^ label 0"]);
  });
});

describe("the report", () => {
  const project = exampleProject();

  it("puts errors last on standard error, and the summary on standard output", async () => {
    const { stdout, stderr } = await deny(project, CHECK_EXAMPLE);
    expect(headings(stderr)).toEqual([
      "warning[duplicate]",
      "error[vulnerability]",
      "error[banned]",
      "error[rejected]",
      "error[source-not-allowed]",
    ]);
    expect(stdout).toBe("advisories FAILED, bans FAILED, licenses FAILED, sources FAILED\n");
  });

  it("aligns the statistics as cargo-deny does", async () => {
    const { stdout } = await deny(project, [...CHECK_EXAMPLE, "advisories", "bans", "-s", "-A", "banned"]);
    expect(stdout).toBe(
      " advisories FAILED: 1 errors, 0 warnings, 0 notes\n           bans ok: 0 errors, 1 warnings, 1 notes\n",
    );
  });

  it.each([
    ["off", [], /^$/],
    ["error", ["error"], /^advisories FAILED, /],
    ["debug", ["help", "warning", "error"], /FAILED: 1 errors/],
  ])("follows --log-level %s without changing the exit code", async (level, severities, summary) => {
    const { status, stdout, stderr } = await deny(project, [...CHECK_EXAMPLE, "-L", level]);
    expect([...new Set(headings(stderr).map((heading) => heading.split("[")[0]))]).toEqual(severities);
    expect(stdout).toMatch(summary);
    expect(status).toBe(15);
  });

  it("has the same text with colour as without", async () => {
    const [plain, colored] = await Promise.all(
      ["never", "always"].map((when) => deny(project, ["--color", when, ...CHECK_EXAMPLE])),
    );
    expect(colored.stderr).not.toBe(plain.stderr);
    expect(stripVTControlCharacters(colored.stderr + colored.stdout)).toBe(plain.stderr + plain.stdout);
  });

  it("shows the opening of a long advisory, and all of it from --log-level info", async () => {
    const long = exampleProject();
    const path = "advisory-db/crates/demo-zip/DEMO-2026-0001.md";
    writeFiles(long.directory, {
      [path]: `${readFileSync(join(long.directory, path))}\n## Details\n\nA second paragraph.\n`,
    });
    const [brief, whole] = await Promise.all(
      ["warn", "info"].map((level) => deny(long, [...CHECK_EXAMPLE, "-L", level])),
    );
    expect(brief.stderr).toMatch(/An entry whose name.*\n +\(-L info shows the whole text\)\n/);
    expect(brief.stderr).not.toContain("second paragraph");
    expect(whole.stderr).toContain("second paragraph");
  });

  it("marks old findings and puts them before the new", async () => {
    const changed = makeProject({ members: [{ name: "new" }, { name: "old" }], policy: '[bans]\ndeny = ["old"]' });
    commitAll(changed.directory);
    const grown = {
      members: [{ name: "new", dependencies: { added: "1" } }, { name: "old" }],
      crates: [{ name: "added" }],
    };
    writeFiles(changed.directory, projectFiles({ ...grown, policy: '[bans]\ndeny = ["added", "old"]' }));
    expect(headings(await bans(changed, "--since", "HEAD", "--full"))).toEqual(["old error[banned]", "error[banned]"]);
  });
});

describe("paths", () => {
  const through = (name: string, next: string) => ({ name, dependencies: { [next]: "1" } });
  const project = makeProject({
    root: { dependencies: { a: "1", b: "1", c: "1", d: "1" }, dev: { target: "1" } },
    crates: [
      through("a", "x"),
      through("b", "a"),
      through("c", "target"),
      through("d", "b"),
      through("x", "target"),
      { name: "target" },
    ],
    policy: '[bans]\ndeny = ["target"]',
  });

  it("shows the shortest few, those that ship first, and counts the others", async () => {
    expect(await bans(project)).toContain(`
   = path: app → c v1.0.0 → target v1.0.0
           app → a v1.0.0 → x v1.0.0 → target v1.0.0
           app → b v1.0.0 → a v1.0.0 → …
           and 2 more paths (--all-paths shows them)
`);
  });

  it("shows the whole tree with --all-paths", async () => {
    expect(await bans(project, "--all-paths")).toContain(`
   = tree: target v1.0.0
           ├── (dev) app v1.0.0
           ├── c v1.0.0
           │   └── app v1.0.0 (*)
           └── x v1.0.0
               └── a v1.0.0
                   ├── app v1.0.0 (*)
                   └── b v1.0.0
                       ├── app v1.0.0 (*)
                       └── d v1.0.0
                           └── app v1.0.0 (*)
`);
  });

  it("shows none with --hide-inclusion-graph", async () => {
    expect(await bans(project, "--hide-inclusion-graph")).not.toMatch(/path:|tree:/);
  });

  it("names who holds each older version of a duplicate, by version and not by its spelling", async () => {
    const holders = ["h1", "h2", "h3", "h4", "h5", "h6"];
    const versions = ["2.0.0", "9.0.0", "10.0.0"];
    const many = makeProject({
      root: { dependencies: { twice: "2", newest: "1", ...Object.fromEntries(holders.map((name) => [name, "1"])) } },
      crates: [
        ...holders.map((name) => ({ name, dependencies: { twice: "9" } })),
        { name: "newest", dependencies: { twice: "10" } },
        ...versions.map((version) => ({ name: "twice", version })),
      ],
    });
    expect((await bans(many)).match(/v\S+ by .*/g)).toEqual([
      "v2.0.0 by your crate app",
      "v9.0.0 by direct dependencies h1 v1.0.0, h2 v1.0.0, h3 v1.0.0, h4 v1.0.0, h5 v1.0.0 and others",
    ]);
  });
});

describe("--feature-depth", () => {
  const project = makeProject({
    root: { dependencies: { lib: "1" } },
    crates: [{ name: "lib", features: { default: ["extras"], extras: ["risky"], risky: [] } }],
    policy: '[[bans.features]]\ncrate = "lib"\ndeny = ["risky"]',
  });

  it.each([
    ["0", []],
    ["1", ["risky", "extras"]],
    ["2", ["risky", "extras", "default"]],
  ])("%s shows that many levels of what enables a feature", async (depth, features) => {
    const text = await bans(project, "--feature-depth", depth);
    const [, remark = ""] = /= features:(.*)= path:/s.exec(text) ?? [];
    expect([...remark.matchAll(/lib feature '(\w+)'/g)].map(([, name]) => name)).toEqual(features);
    expect(text).toContain("app → lib v1.0.0");
  });
});
