import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { CHECK_EXAMPLE, exampleProject } from "../support/example.ts";
import { makeProject, projectAt, projectFiles } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { CHECK_HOSTILE, hostileProject } from "./hostile.ts";

async function withSummary(project, args) {
  const file = join(scratch({ summary: "earlier step\n" }), "summary");
  const ran = await deny(project, ["--format", "github", ...args], { env: { GITHUB_STEP_SUMMARY: file } });
  return { ...ran, summary: readFileSync(file, "utf8") };
}

describe("--format github", () => {
  it("annotates the line of each finding, errors first, and keeps the human report as the log", async () => {
    const project = exampleProject();
    const { status, stdout, stderr } = await withSummary(project, CHECK_EXAMPLE);
    const annotated = [...stdout.matchAll(/^::(\w+) file=(.+?),line=(\d+),.*title=deny%3A (.+?)::/gm)].map(
      ([, level, file, line, code]) => [
        level,
        code,
        readFileSync(join(project.directory, file), "utf8").split("\n")[line - 1],
      ],
    );
    expect(status).toBe(15);
    expect(annotated).toEqual([
      ["error", "vulnerability", expect.stringContaining("demo-zip")],
      ["error", "banned", expect.stringContaining("demo-ssl")],
      ["error", "rejected", expect.stringContaining("GPL-3.0-only")],
      ["error", "source-not-allowed", expect.stringContaining("demo-metrics")],
      ["warning", "duplicate", expect.stringContaining("0.3.9")],
    ]);
    expect(stdout.trimEnd().split("\n")).toHaveLength(5);
    expect(stderr).toContain("error[banned]");
  });

  it("annotates the lockfile when the cause lies in a downloaded crate", async () => {
    const project = makeProject({
      root: { dependencies: { copyleft: "1" } },
      crates: [{ name: "copyleft", license: "GPL-3.0-only" }],
      policy: '[licenses]\nallow = ["MIT"]',
    });
    const { stdout } = await withSummary(project, ["--frozen", "check", "licenses"]);
    expect(stdout).toMatch(/^::error file=Cargo.lock,/);
  });

  it("escapes the separators in a path", async () => {
    const top = scratch();
    writeFiles(join(top, "a,b%"), projectFiles({ policy: '[bans]\ndeny = ["app"]' }));
    const { stdout } = await withSummary(projectAt(top), [
      "--frozen",
      "--manifest-path",
      "a,b%/Cargo.toml",
      "check",
      "bans",
    ]);
    expect(stdout).toMatch(/^::error file=a%2Cb%25\/deny.toml,line=2,/);
  });

  it("annotates an error in the policy, and the end of the run", async () => {
    const { status, stdout } = await withSummary(makeProject({ policy: "[bans]\nwildcards = 1" }), ["check"]);
    expect(status).toBe(64);
    expect(stdout).toMatch(/^::error file=deny.toml,line=2,col=13,.*\n::error title=deny::.*\n$/);
  });

  it("adds to the job summary", async () => {
    const { summary } = await withSummary(exampleProject(), CHECK_EXAMPLE);
    expect(summary).toMatch(/^earlier step\n## deny\n/);
    expect(summary).toContain("| bans | ❌ FAILED | 1 | 1 |");
    expect(summary).toContain("DEMO-2026-0001 in demo-zip v0.8.1");
  });

  it("lets no markup of a crate or an advisory into the summary", async () => {
    const { summary } = await withSummary(hostileProject(), CHECK_HOSTILE);
    expect(summary).toContain("evil");
    expect(summary).not.toMatch(/(?<!\\)(?:<img|<script|\[link)/);
  });

  it("keeps its verdict when the summary cannot be written", async () => {
    const env = { GITHUB_STEP_SUMMARY: scratch() };
    const { status, stderr } = await deny(exampleProject(), ["--format", "github", ...CHECK_EXAMPLE], { env });
    expect(status).toBe(15);
    expect(stderr).toContain("cannot write the job summary");
  });
});

describe("--format gitlab", () => {
  const issuesOf = async (project, args = CHECK_EXAMPLE) =>
    JSON.parse((await deny(project, ["-f", "gitlab", ...args])).stdout);

  it("gives each finding the fields that GitLab requires", async () => {
    const issues = await issuesOf(exampleProject());
    expect(issues.map(({ check_name, severity }) => `${check_name} ${severity}`)).toEqual([
      "deny/vulnerability critical",
      "deny/banned major",
      "deny/rejected major",
      "deny/source-not-allowed major",
      "deny/duplicate minor",
    ]);
    expect(issues[1]).toMatchObject({
      description: expect.stringContaining("demo-ssl"),
      location: { path: "deny.toml", lines: { begin: 6 } },
    });
  });

  it("keeps fingerprints when lines move or the checkout does", async () => {
    const moved = exampleProject();
    writeFiles(moved.directory, { "deny.toml": `\n\n${readFileSync(join(moved.directory, "deny.toml"))}` });
    const [before, after] = await Promise.all([exampleProject(), moved].map((project) => issuesOf(project)));
    expect(after.map(({ fingerprint }) => fingerprint)).toEqual(before.map(({ fingerprint }) => fingerprint));
  });

  it("tells apart two findings of one code about one crate", async () => {
    const project = makeProject({ policy: '[bans]\ndeny = ["app", "app@1"]' });
    const issues = await issuesOf(project, ["--frozen", "check", "bans"]);
    expect(new Set(issues.map(({ fingerprint }) => fingerprint)).size).toBe(2);
  });
});
