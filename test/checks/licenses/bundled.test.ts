import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SQUEEZE, TITLES } from "../../support/bundled.ts";
import { git } from "../../support/git-server.ts";
import { makeProject } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";
import { appWith, checkLicenses } from "./support.ts";

const DENY = 'allow = ["MIT"]\nbundled = "deny"\n';

test("nothing is looked for until the policy asks", async () => {
  expect((await checkLicenses([SQUEEZE])).findings).toEqual([]);
  const warned = await checkLicenses([SQUEEZE], DENY.replace("deny", "warn"));
  expect([warned.status, warned.findings]).toEqual([0, ["warning bundled-license squeeze@1.0.0"]]);
});

test("a finding names the license, the file and why it ships, and its remedies settle it", async () => {
  const { status, diagnostics } = await checkLicenses([SQUEEZE], DENY);
  expect(status).toBe(4);
  expect(diagnostics[0].message).toBe(
    "squeeze@1.0.0 bundles 'vendor/squeeze.c' under Zlib, which the policy does not allow",
  );
  const notes = diagnostics[0].notes?.join("\n") ?? "";
  expect(notes).toContain("stated in the license file 'vendor/LICENSE'");
  expect(notes).toContain("'vendor/squeeze.c' ships, since build.rs:1 names it");

  const { stderr } = await deny(appWith([SQUEEZE], DENY), ["--frozen", "check", "licenses"]);
  const [, exception, clarification] = /or (\{.*\}) to licenses.exceptions.* add (\{.*\}) to/.exec(stderr) ?? [];
  for (const entry of [`exceptions = [${exception}]`, `clarify = [${clarification}]`]) {
    expect((await checkLicenses([SQUEEZE], DENY + entry)).findings).toEqual([]);
  }
  const lapsed = await checkLicenses([SQUEEZE], `${DENY}clarify = [${clarification.replace(/0x\w+/, "1")}]`);
  expect(lapsed.findings).toContain("error bundled-license squeeze@1.0.0");
});

test("a remedy settles no later release, and no other crate's unknown terms", async () => {
  const odd = { ...SQUEEZE, files: { ...SQUEEZE.files, "vendor/LICENSE": "You may not sell this." } };
  const { stderr } = await deny(appWith([odd], DENY), ["--frozen", "check", "licenses"]);
  expect(stderr).toContain('add { crate = "squeeze@1.0.0", allow = ["LicenseRef-unknown"] } to licenses.exceptions');
  expect(stderr).toContain('add { crate = "squeeze@1.0.0", expression');
  expect(stderr).not.toContain("licenses.allow");
});

test("a private crate is judged for what it takes from others, and not for its own terms", async () => {
  const run = (vendored: string) => {
    const files = {
      "build.rs": 'fn main() { cc::Build::new().file("vendor/a.c"); }',
      "src/lib.rs": "// SPDX-License-Identifier: BUSL-1.1\n",
      "vendor/a.c": `// SPDX-License-Identifier: ${vendored}\n`,
    };
    const policy = `[licenses]\n${DENY}private = { ignore = true }\nunused-allowed-license = "allow"`;
    return check(makeProject({ root: { files, package: { publish: false } }, policy }), ["licenses"]);
  };
  expect((await run("LicenseRef-Ours")).status).toBe(0);
  expect((await run("GPL-2.0-only")).findings).toEqual(["error bundled-license app@1.0.0"]);
});

test("an entry that only bundled code needs counts as used, within its members", async () => {
  const run = (core: Record<string, string>) => {
    const members = [
      { name: "core", dependencies: core },
      { name: "tool", dependencies: { squeeze: "1" } },
    ];
    const policy = '[licenses]\nbundled = "deny"\nallow = ["MIT", { license = "Zlib", members = ["tool"] }]';
    return check(makeProject({ members, crates: [SQUEEZE], policy }), ["licenses"]);
  };
  expect((await run({})).findings).toEqual([]);
  const { diagnostics } = await run({ squeeze: "1" });
  expect(diagnostics.find(({ code }) => code === "bundled-license")?.notes?.join()).toContain("a dependency of 'core'");
});

test("what could not be read fails, and keeps `fix` from removing entries", async () => {
  const damaged = { ...TITLES, files: { ...TITLES.files, "src/sans.ttf": "OTTO" } };
  const project = appWith([damaged], DENY.replace('"MIT"', '"MIT", "OFL-1.1"'));
  expect((await check(project, ["licenses"])).findings).toContain("error bundled-license-unread titles@1.0.0");
  await deny(project, ["--frozen", "fix", "licenses"]);
  expect(readFileSync(join(project.directory, "deny.toml"), "utf8")).toContain("OFL-1.1");
});

test("a local crate is read again when a file changes or comes", async () => {
  const files = { "build.rs": 'fn main() { cmake::build("native/lib"); }', "src/main.rs": "" };
  const project = makeProject({ root: { files }, policy: `[licenses]\n${DENY}` });
  const write = (path: string, text: string) => writeFileSync(join(project.directory, path), text);
  const count = async () => (await check(project, ["licenses"])).findings.length;
  mkdirSync(join(project.directory, "native/lib"), { recursive: true });
  expect(await count()).toBe(0);
  write("native/lib/a.c", "// SPDX-License-Identifier: MPL-2.0\n");
  expect(await count()).toBe(1);
  write("src/main.rs", "// SPDX-License-Identifier: Zlib\n");
  expect(await count()).toBe(2);
  expect(await count()).toBe(2);
});

test("`--since` excuses a finding until more is bundled under its license", async () => {
  const tag = "// SPDX-License-Identifier: MPL-2.0\n";
  const project = makeProject({
    root: { files: { "src/lib.rs": `${tag}mod a;`, "src/a.rs": "" } },
    policy: `[licenses]\n${DENY}`,
  });
  for (const args of [["init"], ["add", "--all"], ["commit", "--message=Start"]]) git(project.directory, ...args);
  expect((await check(project, ["licenses", "--since", "HEAD"])).status).toBe(0);
  writeFileSync(join(project.directory, "src/a.rs"), tag);
  expect((await check(project, ["licenses", "--since", "HEAD"])).status).toBe(4);
});

test("`list` shows bundled licenses if the policy or a flag asks", async () => {
  const list = async (policy: string, ...args: string[]) =>
    (await deny(appWith([SQUEEZE], policy), ["--frozen", "list", ...args])).stdout;
  expect(await list('allow = ["MIT"]')).toBe("MIT (2): app@1.0.0, squeeze@1.0.0\n");
  expect(await list("", "--bundled")).toContain("Zlib [bundled] (1): squeeze@1.0.0\n");
  expect(await list(DENY, "-f", "tsv")).toBe("crate\tMIT\tZlib [bundled]\napp@1.0.0\tX\t\nsqueeze@1.0.0\tX\tX\n");
  expect(Object.values(JSON.parse(await list(DENY, "-f", "json", "-l", "crate")))[1]).toMatchObject({
    licenses: ["MIT"],
    bundled: [{ license: "Zlib", path: "vendor/LICENSE", copyrights: ["Copyright (c) 2021 Squeeze Makers"] }],
  });
});

test("`init` turns the rule on, and allows what is permissive", async () => {
  const borrowed = { name: "borrowed", files: { "src/lib.rs": "// SPDX-License-Identifier: MPL-2.0\n" } };
  const project = makeProject({ root: { dependencies: { squeeze: "1", borrowed: "1" } }, crates: [SQUEEZE, borrowed] });
  await deny(project, ["--frozen", "init"]);
  expect(readFileSync(join(project.directory, "deny.toml"), "utf8")).toContain('# "MPL-2.0", # borrowed');
  expect((await check(project, ["licenses"])).findings).toEqual(["warning bundled-license borrowed@1.0.0"]);
});
