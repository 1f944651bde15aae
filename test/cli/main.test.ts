import { spawn } from "node:child_process";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { describe, expect, it } from "vitest";
import { version } from "../../package.json";
import { SUBCOMMANDS } from "../../src/cli/command-table.ts";
import { serve } from "../support/http-server.ts";
import { makeProject } from "../support/project.ts";
import { DENY, deny, environmentOf, runProgram } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

const project = makeProject({ policy: 'bans.deny = ["app"]' });
const isWindows = process.platform === "win32";

function start(args: string[], where = project) {
  const options = { cwd: where.directory, env: environmentOf(where) };
  return spawn(process.execPath, [DENY, ...args], { ...options, stdio: ["ignore", "pipe", "pipe"] });
}

describe.concurrent("help", () => {
  it.each([["--version"], ["-V"], ["deny", "-V"], ["--offline", "-V"]])("%s prints the version", async (...args) => {
    expect(await deny(project, args)).toEqual({ status: 0, stdout: `deny ${version}\n`, stderr: "" });
  });

  it.each(SUBCOMMANDS.map(({ name }) => name))("of %s has examples", async (name) => {
    const { status, stdout } = await deny(project, ["help", name]);
    expect(stdout).toMatch(new RegExp(`^Usage: deny ${name}[^]*\\nExamples:\\n .*deny ${name}`));
    expect(status).toBe(0);
  });

  it.each(["audit help", "about help generate", "vet help certify", "vet regenerate help"])(
    "is a success when `%s` asks for it",
    async (line) => {
      const usage = `Usage: deny ${line.replace(" help", "")} `;
      expect(await deny(project, line.split(" "))).toMatchObject({ status: 0, stdout: expect.stringContaining(usage) });
    },
  );

  it.each(["about", "vet regenerate", "about help nothing"])("is wrong usage after `%s`", async (line) => {
    expect(await deny(project, line.split(" "))).toMatchObject({ status: 2, stdout: "" });
  });

  it("is an error when no command is given", async () => {
    expect(await deny(project, [])).toMatchObject({ status: 64, stderr: expect.stringContaining("Commands:") });
  });
});

describe.skipIf(isWindows).concurrent("through a link", () => {
  it.each([
    ["cargo-deny", "deny check --help", "Usage: deny check"],
    ["cargo-deny", "check --help", "Usage: deny check"],
    ["cargo-audit", "audit --help", "deny audit"],
    ["cargo-audit", "-v audit --help", "deny audit"],
    ["cargo-about", "about --help", "deny about"],
    ["cargo-vet", "vet --help", "deny vet"],
  ])("%s %s", async (name, line, usage) => {
    const link = join(scratch(), name);
    symlinkSync(DENY, link);
    const ran = await runProgram(process.execPath, [link, ...line.split(" ")], project);
    expect(ran).toMatchObject({ status: 0, stdout: expect.stringContaining(usage) });
  });
});

it("keeps its verdict when the reader has left", async () => {
  const child = start(["--frozen", "check", "bans"]);
  child.stdout?.destroy();
  child.stderr?.destroy();
  expect(await once(child, "exit")).toEqual([2, null]);
});

it.skipIf(isWindows)("ends at once on Ctrl-C", async () => {
  const { url } = await serve(() => new Promise(() => child.kill("SIGINT")));
  const waiting = makeProject({ policy: `extends = [{ url = "${url}/deny.toml", sha256 = "${"0".repeat(64)}" }]` });
  const child = start(["check", "bans"], waiting);
  const [said, [status]] = await Promise.all([text(child.stderr ?? Readable.from([])), once(child, "exit")]);
  expect([status, said]).toEqual([64, "error: interrupted before the run was complete\n"]);
});
