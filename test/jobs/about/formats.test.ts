import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ACCEPT, aboutProject, generate, mitOf } from "../../support/about.ts";
import { writeFiles } from "../../support/scratch.ts";
import { SHOWCASE } from "./showcase.ts";

const inFormat = async (project, format: string) => (await generate(project, ["--frozen", "--format", format])).stdout;

describe.each(["html", "markdown", "text"])("%s", (format) => {
  it("has each text once, the notices, and the crates that fell back", async () => {
    const output = await inFormat(aboutProject(SHOWCASE), format);
    expect(output.match(/Copyright \(c\) 2020 Ann/g)).toHaveLength(1);
    expect(output).toMatch(/first 1\.0\.0.*\n.*rewrapped 1\.0\.0/);
    expect(output).toMatch(/bare 1\.0\.0 \(by Bea\)\D*This is the standard SPDX text/);
    expect(output).toMatch(/Unknown license[\s\S]*unknown 1\.0\.0[\s\S]*Notices[\s\S]*Made by Gus[\s\S]*on weekdays/);
    expect(output).toContain("2020 Cy");
    expect(output).not.toContain("pub fn");
  });

  it("is the same wherever it is made, whatever line ends the checkout has", async () => {
    const local = (LICENSE: string) => aboutProject(SHOWCASE, ACCEPT, { root: { package: {} }, files: { LICENSE } });
    const [unix, windows] = [local(mitOf("Us")), local(`\uFEFF${mitOf("Us").replaceAll("\n", "\r\n")}`)];
    const output = await inFormat(unix, format);
    expect(await inFormat(windows, format)).toBe(output);
    expect(output).toContain("2020 Us");
    expect(output).not.toMatch(/\r|\uFEFF|deny-test| \n|\n\n$/);
  });

  it("lets nothing of a crate reach the terminal or the CI runner, or become a link to a script", async () => {
    const output = await inFormat(aboutProject(SHOWCASE), format);
    for (const danger of ["\u001b", "\u202e", "\n::error", "javascript:"]) expect(output).not.toContain(danger);
  });
});

it("keeps a crate's text inside its Markdown fence and out of the links", async () => {
  const output = await inFormat(aboutProject(SHOWCASE), "markdown");
  expect(output).toMatch(/^````text\n<script>[\s\S]*\n```\n[\s\S]*^````$/m);
  expect(output).toContain("- [hostile 1.0.0](https://example.com/a%29%22%3E%3Cb%3E)\n");
});

describe("--check", () => {
  it.each([
    ["licenses.html", "<!DOCTYPE html>"],
    ["LICENSES.md", "# Licenses and notices for app"],
    ["THIRD-PARTY", "Licenses and notices for app"],
  ])("passes on the %s that --output-file wrote, also after git changed its line ends", async (name, firstLine) => {
    const project = aboutProject(SHOWCASE);
    expect(await generate(project, ["--frozen", "-o", name])).toMatchObject({ status: 0, stdout: "" });
    const written = readFileSync(join(project.directory, name), "utf8");
    expect(written.split("\n")[0]).toBe(firstLine);
    writeFiles(project.directory, { [name]: written.replaceAll("\n", "\r\n") });
    expect(await generate(project, ["--frozen", "--check", name])).toMatchObject({ status: 0, stdout: "" });
  });

  it("does not take what it wrote, in any format, for the workspace's own license or notice", async () => {
    const files = { "all.hbs": "{{#each licenses}}{{{text}}}{{/each}}{{#each notices}}{{{text}}}{{/each}}" };
    const project = aboutProject(SHOWCASE.slice(0, 1), 'accepted = ["MIT"]', { files });
    const names = ["licenses.html", "LICENSES.md", "NOTICE"];
    const run = (...args: string[]) => generate(project, ["--frozen", ...args]);
    for (const name of names) await run("-o", name);
    for (const name of names) expect(await run("--check", name)).toMatchObject({ status: 0 });
    await run("all.hbs", "-o", "NOTICE");
    expect(await run("all.hbs", "--check", "NOTICE")).toMatchObject({ status: 0 });
  });

  it("fails on a file that is missing or out of date, shows the change and writes nothing", async () => {
    const project = aboutProject(SHOWCASE.slice(0, 2));
    const run = () => generate(project, ["--frozen", "--check", "a.txt"]);
    expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining("a.txt does not exist") });
    const old = await inFormat(aboutProject(SHOWCASE.slice(0, 1)), "text");
    writeFiles(project.directory, { "a.txt": old });
    const { status, stderr } = await run();
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/a\.txt is out of date[\s\S]*\+ {2}\* rewrapped 1\.0\.0/),
    ]);
    expect(readFileSync(join(project.directory, "a.txt"), "utf8")).toBe(old);
  });
});
