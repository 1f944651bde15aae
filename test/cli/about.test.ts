import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ACCEPT, aboutProject, attribution, checksum, generate, mitOf, zlibOf } from "../support/about.ts";
import { HOUSE_RULES } from "../support/license-texts.ts";
import { makeProject } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

describe("generate", () => {
  const files = {
    "t/list.hbs": "{{#each crates}}{{> item}}{{/each}}",
    "t/item.hbs": "{{package.name}}",
    "one.txt": "{{len crates}}",
  };
  const project = aboutProject([{ name: "bare" }], ACCEPT, { files });

  it("prints a template's result with a line end, and writes it without", async () => {
    expect((await generate(project, ["--frozen", "--format", "json", "-o", "-", "one.txt"])).stdout).toBe("1\n");
    await generate(project, ["--frozen", "-n", "list", "-o", "out", "t"]);
    expect(readFileSync(join(project.directory, "out"), "utf8")).toBe("bare");
    expect((await generate(project, ["--frozen", "-n", "list", "--check", "out", "t"])).status).toBe(0);
  });

  it("finds the manifest and the policy from a subfolder, and obeys -L", async () => {
    const ran = await deny(project, ["about", "-L", "OFF", "-c", "Never", "generate", "--frozen"], { cwd: "src" });
    expect(ran).toEqual({ status: 0, stdout: expect.stringContaining("<!DOCTYPE html>"), stderr: "" });
  });

  it.each([
    [["--format", "handlebars"], 1, "needs a template"],
    [["absent.hbs"], 1, "absent.hbs does not exist"],
    [["-c", "absent.toml"], 1, "absent.toml does not exist"],
    [["--format", "html", "one.txt"], 2, "takes no template"],
    [["--check", "a", "-o", "b"], 2, "cannot be used with"],
    [["--threshold", "high"], 2, "Write a number"],
  ])("ends %j with %i", async (args, status, message) => {
    const ran = await generate(project, ["--frozen", ...args]);
    expect(ran).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("init", () => {
  it("writes a policy and a template that work, at the top of the workspace", async () => {
    const project = makeProject({ members: [{ name: "one", files: { LICENSE: mitOf("Ann"), NOTICE: "By Ann" } }] });
    expect((await deny(project, ["about", "init"], { cwd: "one" })).status).toBe(0);
    expect((await generate(project, ["--frozen", "about.hbs"])).stdout).toMatch(
      /one 1\.0\.0[\s\S]*2020 Ann[\s\S]*By Ann/,
    );
  });

  it("starts from the policy's licenses, and says what it cannot carry over", async () => {
    const project = makeProject({
      root: { dependencies: { zip: "1", both: "1" }, dev: { tester: "1" } },
      crates: [
        { name: "zip", license: "Zlib" },
        { name: "both", license: "MIT OR ISC" },
        { name: "tester", license: "MPL-2.0" },
      ],
      policy: `[licenses]
        allow = ["ISC", "MIT"]
        exceptions = [{ crate = "zip@1.0.0", allow = ["Zlib"] }]
        clarify = [{ crate = "gone", expression = "MIT", license-files = [] }]`,
    });
    const chosen = async () => Object.keys((await attribution(project, ["--frozen"])).texts).sort();
    const before = await chosen();
    const { stderr } = await deny(project, ["about", "init"]);
    expect(stderr).toMatch(/cannot limit.*zip@1\.0\.0[\s\S]*lacks the clarification of gone/);
    expect([before, await chosen()]).toEqual(Array(2).fill(["app MIT", "both ISC", "zip Zlib"]));
  });

  it.each(["[bans]", "licenses.allow = 1"])("starts as usual from the policy %j", async (policy) => {
    const project = makeProject({ policy });
    const { status, stderr } = await deny(project, ["about", "init"]);
    expect([status, stderr.includes("has an error")]).toEqual([0, policy !== "[bans]"]);
    expect(readFileSync(join(project.directory, "about.toml"), "utf8")).toContain('"Apache-2.0"');
  });

  it("replaces a file only when told to", async () => {
    const project = makeProject({ files: { "about.toml": "# mine" } });
    const policy = () => readFileSync(join(project.directory, "about.toml"), "utf8");
    expect((await deny(project, ["about", "init", "--no-handlebars"])).stderr).toContain("is left as it is");
    expect([policy(), existsSync(join(project.directory, "about.hbs"))]).toEqual(["# mine", false]);
    await deny(project, ["about", "init", "--overwrite"]);
    expect(policy()).toContain("accepted = [");
  });
});

describe("clarify", () => {
  const texts = [mitOf("Ann"), zlibOf("O'Brien"), mitOf("Bob")].map((text) => text.trim());
  const files = {
    "legal/ALL": `Three licenses follow.\n\n${texts.join("\n\n")}\n`,
    ONE: mitOf("Ann"),
    RULES: HOUSE_RULES,
  };
  const project = makeProject({ members: [{ name: "odd", license: null, files }] });
  const clarify = (...args: string[]) => deny(project, ["about", "clarify", ...args]);

  it("drafts an entry for each license in a file, which `generate` accepts", async () => {
    const { stdout } = await clarify("legal/ALL", "path", "odd");
    writeFiles(project.directory, { "about.toml": ACCEPT + stdout });
    const result = await attribution(project, ["--frozen", "--fail"]);
    expect([result.texts, result.stderr]).toEqual([{ "odd MIT": [texts[0], texts[2]], "odd Zlib": [texts[1]] }, ""]);
  });

  it("takes a whole file, or the subsections that it is given", async () => {
    expect((await clarify("ONE", "path", "odd")).stdout).toContain(
      `checksum = '${checksum(files.ONE)}'\nlicense = 'MIT'\n`,
    );
    const { stdout } = await clarify("-s", "Copyright (c) 2021!!source distribution.", "legal/ALL", "path", "odd");
    expect(stdout).toContain(`checksum = '${checksum(texts[1])}'\nlicense = 'Zlib'\nstart = 'Copyright (c) 2021'\n`);
  });

  it.each([
    [["RULES", "path", "odd"], 1, checksum(HOUSE_RULES)],
    [["ABSENT", "path", "odd"], 1, "there is no file ABSENT"],
    [["-s", "MIT!!nowhere", "ONE", "path", "odd"], 1, "does not have the end 'nowhere'"],
    [["ONE", "crate", "odd"], 1, "not a crate and its version"],
    [["ONE", "repo", "one", "two"], 1, "'two' is not a URL"],
    [["ONE", "repo", "v1"], 2, "takes <rev> <url>"],
    [["-s", "MIT", "ONE", "path", "odd"], 2, "Put !! between"],
  ])("ends %j with %i", async (args, status, message) => {
    expect(await clarify(...args)).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  });
});
