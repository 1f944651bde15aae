import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { leakyProject } from "../support/advisories.ts";
import { git } from "../support/git-server.ts";
import { projectFiles, type TestProject } from "../support/project.ts";
import { makeOnlineProject } from "../support/registry-server.ts";
import { commitAll } from "../support/review.ts";
import { DENY, environmentOf } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";

/** Stops the command once `reached` settles, at which it must have a temporary directory. Gives what is left of them. */
async function interrupt(project: TestProject, line: string, signal: NodeJS.Signals, reached: Promise<unknown>) {
  const TMPDIR = scratch();
  const temporary = () => readdirSync(TMPDIR).filter((name) => name.startsWith("deny-"));
  const env = environmentOf(project, { TMPDIR });
  const child = spawn(process.execPath, [DENY, ...line.split(" ")], { cwd: project.directory, env });
  await reached;
  expect(temporary()).not.toEqual([]);
  child.kill(signal);
  const [status] = await once(child, "exit");
  return { status, left: temporary() };
}

describe.skipIf(process.platform === "win32")("an interrupted run leaves nothing behind", () => {
  test.each([
    ["fix", "SIGINT"],
    ["fix", "SIGTERM"],
    ["update", "SIGHUP"],
  ] as const)("deny %s, on %s while Cargo runs", async (command, signal) => {
    const crates = [{ name: "leaky" }, { name: "leaky", version: "1.0.1" }];
    const project = leakyProject([{ package: "leaky", patched: [">=1.0.1"] }], "[bans]\nskip = ['gone@1.0.0']\n", {
      root: { dependencies: { leaky: "=1.0.0" } },
      crates,
    });
    const manifest = readFileSync(join(project.directory, "Cargo.toml"), "utf8");
    writeFiles(project.directory, { "Cargo.toml": manifest.replace("=1.0.0", "1") });
    // This stand-in holds a connection for as long as it lives.
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const tools = scratch({
      cargo: `#!${process.execPath}\nrequire("node:net").connect(${server.address().port}, "127.0.0.1").resume();`,
    });
    project.env.CARGO = join(tools, "cargo");
    chmodSync(project.env.CARGO, 0o755);
    const files = () =>
      ["Cargo.toml", "Cargo.lock", "deny.toml"].map((name) => readFileSync(join(project.directory, name)));
    const before = files();
    const connected = once(server, "connection");
    expect(await interrupt(project, `--offline ${command}`, signal, connected)).toEqual({ status: 64, left: [] });
    const [cargo] = await connected;
    await vi.waitFor(() => expect(cargo.resume().destroyed).toBe(true), 5000);
    server.close();
    expect(files()).toEqual(before);
  });

  test.each([
    ["--staged", "SIGINT"],
    ["--since=HEAD", "SIGTERM"],
  ] as const)("deny check %s, on %s", async (flag, signal) => {
    const spec = { crates: [{ name: "old" }, { name: "new", license: "Zlib" }], policy: 'licenses.allow = ["MIT"]' };
    const { project, registry } = await makeOnlineProject({ ...spec, root: { dependencies: { old: "1", new: "1" } } });
    git(project.directory, "init");
    commitAll(project);
    const { "Cargo.toml": manifest, "Cargo.lock": lockfile } = projectFiles({
      ...spec,
      root: { dependencies: { new: "1" } },
    });
    writeFiles(project.directory, { "Cargo.toml": manifest, "Cargo.lock": lockfile });
    // Only the copy of the commit, or of the index, has this crate.
    const reached = registry.fail(/old/, "stall");
    expect(await interrupt(project, `check licenses ${flag}`, signal, reached)).toEqual({ status: 64, left: [] });
  });
});

describe.skipIf(process.platform === "win32")("SIGTERM", () => {
  test("kills a run that has nothing to clean up, even while a pipe blocks it", async () => {
    const project = leakyProject([]);
    const path = join(scratch(), "policy");
    execFileSync("mkfifo", [path]);
    const options = { cwd: project.directory, env: environmentOf(project) };
    const child = spawn(process.execPath, [DENY, "--offline", "--config", path, "check"], options);
    onTestFinished(() => void child.kill("SIGKILL"));
    // This waits until the run has opened the other end.
    const pipe = await open(path, "w");
    onTestFinished(() => pipe.close());
    child.kill("SIGTERM");
    expect(await once(child, "exit")).toEqual([null, "SIGTERM"]);
  });

  test("lets a write to the user's files finish", () => {
    const project = leakyProject([], "[bans]\nskip = ['gone@1.0.0']\n");
    const hook = `const fs = require("node:fs");
      const { renameSync } = fs;
      fs.renameSync = (from, to) => {
        if (to.endsWith("deny.toml")) process.kill(process.pid, "SIGTERM");
        renameSync(from, to);
      };`;
    const args = ["--require", join(scratch({ "hook.cjs": hook }), "hook.cjs"), DENY, "--offline", "fix", "bans"];
    const before = readdirSync(project.directory);
    expect(
      spawnSync(process.execPath, args, { cwd: project.directory, env: environmentOf(project) }).signal,
    ).toBeNull();
    expect(readFileSync(join(project.directory, "deny.toml"), "utf8")).not.toContain("gone");
    expect(readdirSync(project.directory)).toEqual(before);
  });
});
