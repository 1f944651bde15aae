import { rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import type { LockfileDiff } from "../../../src/report/diff/model.ts";
import { defaultDatabaseOf } from "../../support/advisories.ts";
import { recordFiles } from "../../support/osv.ts";
import type { TestProject } from "../../support/project.ts";
import { changedProject, elf, release, SCRIPTS, upgrade, withScript } from "../../support/review.ts";
import { deny } from "../../support/run.ts";
import { scratch } from "../../support/scratch.ts";
import { DEPLOY, standardStore } from "../../support/vet.ts";

const diff = (project: TestProject, ...args: string[]) => deny(project, ["--frozen", "diff", "HEAD", ...args]);
const json = async (project: TestProject): Promise<LockfileDiff> =>
  JSON.parse((await diff(project, "-f", "json")).stdout);

let shared: TestProject | undefined;
/** No test changes this project, so they share it and its cache. */
const varied = () =>
  (shared ??= changedProject({
    crates: [
      release("calm", "1.0.0", 300, { license: "MIT/Apache-2.0" }),
      release("calm", "1.0.1", 40, { license: "Apache-2.0 OR MIT", files: { "src/lib.rs": "a\nb\n" } }),
      release("back", "1.0.0", 300),
      release("back", "1.1.0", 200),
      release("web", "1.0.0", 300, { dependencies: { old: "1" } }),
      release("web", "1.1.0", 9, { dependencies: { tool: "1" }, license: "GPL-3.0-only" }),
      release("old", "1.0.0", 300),
      release("tool", "1.0.0", 3, { files: { "build.rs": SCRIPTS.network, "bin/helper": elf() } }),
    ],
    before: { calm: "=1.0.0", back: "=1.1.0", web: "=1.0.0" },
    after: { calm: "=1.0.1", back: "=1.0.0", web: "=1.1.0" },
    advisories: [
      { package: "calm", patched: [">=1.0.1"] },
      { package: "back", patched: [">=1.1.0"] },
    ],
    later: { files: standardStore({ audits: { audits: { calm: [{ version: "1.0.1", criteria: DEPLOY }] } } }) },
  }));

describe("deny diff", () => {
  it("puts what deserves a look first, under its direct dependency, and still succeeds", async () => {
    const { status, stdout } = await diff(varied());
    expect(status).toBe(0);
    expect(stdout).toMatchInlineSnapshot(`
      "5 crates changed since HEAD: 2 upgraded, 1 added, 1 downgraded, 1 removed

      Worth a look (3)
        web 1.0.0 → 1.1.0: 9 days old; at least 1 line in 1 file; newly needs tool; unvetted
          - the license was MIT, and is GPL-3.0-only
          tool 1.0.0 added: 3 days old; MIT; 8 lines; build script (uses the network); ships 1 native file; unvetted
            - error[build-time-access]: the young crate tool 1.0.0 brings build-time code that uses the network (build.rs:2)
            - warning[notable-binary]: tool 1.0.0 brings the native executable bin/helper
            - warning[young-crate]: tool 1.0.0 was first published 3 days ago
            - begins to run at build time, as a build script
            - uses the network (std::net::TcpStream) at build.rs:2
                | let _ = std::net::TcpStream::connect("host.invalid:1");
            - ships bin/helper (ELF, 128 bytes)
        back 1.1.0 → 1.0.0 downgraded: 300 days old; at least 1 line in 1 file; unvetted
          - brings RUSTSEC-2020-0002 (vulnerability): Invented problem

      Routine (2)
        calm 1.0.0 → 1.0.1: 40 days old; at least 3 lines in 2 files; audited; clears RUSTSEC-2020-0001
        through web
          old 1.0.0 removed
      "
    `);
  });

  it("writes the same as Markdown", async () => {
    expect((await diff(varied(), "--format", "markdown")).stdout).toMatchInlineSnapshot(`
      "## Dependency changes

      5 crates changed since HEAD: 2 upgraded, 1 added, 1 downgraded, 1 removed.

      ### Worth a look (3)

      - \`web\` 1.0.0 → 1.1.0: 9 days old; at least 1 line in 1 file; newly needs tool; unvetted
        - the license was MIT, and is GPL-3.0-only
        - \`tool\` 1.0.0 added: 3 days old; MIT; 8 lines; build script (uses the network); ships 1 native file; unvetted
          - **error** \`build-time-access\`: the young crate tool 1.0.0 brings build-time code that uses the network (build.rs:2)
          - **warning** \`notable-binary\`: tool 1.0.0 brings the native executable bin/helper
          - **warning** \`young-crate\`: tool 1.0.0 was first published 3 days ago
          - begins to run at build time, as a build script
          - uses the network (std::net::TcpStream) at build.rs:2: \`let _ = std::net::TcpStream::connect("host.invalid:1");\`
          - ships bin/helper (ELF, 128 bytes)
      - \`back\` 1.1.0 → 1.0.0 downgraded: 300 days old; at least 1 line in 1 file; unvetted
        - brings RUSTSEC-2020-0002 (vulnerability): Invented problem

      ### Routine (2)

      - \`calm\` 1.0.0 → 1.0.1: 40 days old; at least 3 lines in 2 files; audited; clears RUSTSEC-2020-0001
      - through \`web\`
        - \`old\` 1.0.0 removed
      "
    `);
  });

  it("gives every fact in JSON", async () => {
    const { crates, notChecked } = await json(varied());
    expect(notChecked).toEqual([]);
    expect(crates.map(({ name, change, cause, attention }) => [name, change, cause, attention].join(" "))).toEqual([
      "web upgraded web look",
      "tool added web error",
      "back downgraded back look",
      "calm upgraded calm routine",
      "old removed web routine",
    ]);
    expect(crates[1].details).toMatchObject({
      age: { days: 3, crateDays: 3 },
      buildTime: { newRoles: ["build-script"], reaches: [{ kind: "network", path: "build.rs", line: 2, isNew: true }] },
      executables: [{ path: "bin/helper", format: "elf", isNew: true }],
      vet: "unvetted",
    });
  });

  it("tells which of OSV's records an upgrade clears or brings", async () => {
    const folder = scratch(
      recordFiles([
        { id: "OLD-1", crate: "leaf", events: [{ introduced: "0" }, { fixed: "1.0.1" }] },
        { id: "MAL-2024-1", crate: "leaf", events: [{ introduced: "1.0.1" }] },
      ]),
    );
    const { stdout } = await diff(changedProject(upgrade({})), "-f", "json", "--advisory-db", folder);
    expect(stdout).toMatch(/"cleared":\s*\[\s*\{\s*"id":\s*"OLD-1".*"brought":\s*\[\s*\{\s*"id":\s*"MAL-2024-1"/s);
  });

  it("says so if it could not look for advisories", async () => {
    const project = changedProject(upgrade({}));
    rmSync(defaultDatabaseOf(project), { recursive: true });
    expect((await json(project)).notChecked).toEqual([expect.stringMatching(/^advisories, since /)]);
  });

  it("could not run without the revision, or in a format that it lacks", async () => {
    const project = changedProject(upgrade({}));
    expect((await deny(project, ["--frozen", "diff", "nowhere"])).status).toBe(64);
    expect((await deny(project, ["--frozen", "-f", "sarif", "diff", "HEAD"])).status).toBe(64);
  });
});

describe("deny diff --crate", () => {
  const files = (helper: string) => ({
    files: { "build.rs": "mod helper;\n", "helper.rs": helper, "src/lib.rs": helper },
  });

  it("shows the change in the build script's modules, and no other code", async () => {
    const project = changedProject(upgrade(files("fn new() {}\n"), files("fn old() {}\n")));
    expect((await diff(project, "--crate", "leaf")).stdout).toMatchInlineSnapshot(`
      "leaf 1.0.0 → 1.0.1
      --- a/helper.rs
      +++ b/helper.rs
      @@ -1,1 +1,1 @@
      -fn old() {}
      +fn new() {}
      "
    `);
    const { versions } = JSON.parse((await diff(project, "--crate=leaf", "-f", "json")).stdout);
    expect(versions).toMatchObject([{ before: "1.0.0", after: "1.0.1", files: [{ after: "helper.rs" }] }]);
  });

  it("keeps the code inside its fence, and the comment within its size", async () => {
    const script = `// \`\`\`\`\n${"// a line of a long script\n".repeat(5000)}`;
    const { stdout } = await diff(changedProject(upgrade(withScript(script))), "--crate=leaf", "--format=markdown");
    expect(stdout.match(/^`+/gm)).toEqual(["`````", "`````"]);
    expect(Buffer.byteLength(stdout)).toBeLessThan(65_536);
    expect(stdout).toContain("no room for the rest");
  });

  it("refuses a name that neither lockfile has", async () => {
    const { status, stderr } = await diff(changedProject(upgrade({})), "--crate=laef");
    expect(status).toBe(64);
    expect(stderr).toContain("did you mean 'leaf'?");
  });
});
