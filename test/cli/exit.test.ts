import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { leakyProject } from "../support/advisories.ts";
import { makeProject } from "../support/project.ts";
import { makeOnlineProject } from "../support/registry-server.ts";
import { DENY, deny, environmentOf } from "../support/run.ts";
import { preloading, stallingProject } from "../support/stalling.ts";

describe.each([
  ["--locked check bans", 64],
  ["about generate --locked --format json", 1],
  ["vet --locked", 255],
  ["audit --url REGISTRY", 1],
])("deny %s", (line, status) => {
  const argsIn = ({ env }) => line.replace("REGISTRY", env.DENY_CRATES_IO_INDEX).split(" ");

  test(`exits with ${status} when a request never settles`, async () => {
    const { project, env } = await stallingProject();
    expect(await deny(project, argsIn(project), { env, ownProcess: true })).toMatchObject({
      status,
      stderr: expect.stringContaining("stopped before it was complete"),
    });
  });

  test.skipIf(process.platform === "win32")(`exits with ${status} on Ctrl-C`, async () => {
    const { project, registry } = await makeOnlineProject({
      root: { dependencies: { leaf: "1" } },
      crates: [{ name: "leaf" }],
      files: { "about.toml": 'accepted = ["MIT"]' },
    });
    const reached = registry.fail(/./, "stall");
    const options = { cwd: project.directory, env: environmentOf(project) };
    const child = spawn(process.execPath, [DENY, ...argsIn(project)], options);
    await reached;
    child.kill("SIGINT");
    expect(await Promise.all([text(child.stderr), once(child, "exit")])).toEqual([
      expect.stringContaining("interrupted"),
      [status, null],
    ]);
  });
});

describe("a run that would pass", () => {
  const project = makeProject({ policy: "" });
  const args = ["--frozen", "-f", "sarif", "check", "bans"];
  const onOutput = (statement: string) =>
    preloading(`const fs = require("node:fs"), write = fs.writeSync;
      fs.writeSync = (...args) => { if (args[0] === 1) { ${statement} } return write(...args); };`);

  test.each([
    ["", 0],
    ['Promise.reject(new Error("lost"))', 64],
    ['process.nextTick(() => { throw new Error("lost"); })', 64],
  ])("with %j during its last write exits with %d", async (statement, status) => {
    const env = { NODE_OPTIONS: `${onOutput(statement).NODE_OPTIONS} --unhandled-rejections=none` };
    expect((await deny(project, args, { env, ownProcess: true })).status).toBe(status);
  });

  test.each([
    ["a descriptor that is not for writing", DENY, "r"],
    ...(existsSync("/dev/full") ? [["a full disk", "/dev/full", "w"]] : []),
  ])("fails when its output goes to %s", async (_, path, mode) => {
    const options = { cwd: project.directory, env: environmentOf(project) };
    const child = spawn(process.execPath, [DENY, ...args], {
      ...options,
      stdio: ["ignore", openSync(path, mode), "ignore"],
    });
    expect(await once(child, "exit")).toEqual([64, null]);
  });
});

test("a vet command that fails leaves its output file as it was, and says why even when silenced", async () => {
  const project = makeProject({ files: { "report.txt": "the last report" } });
  const { status, stderr } = await deny(project, [
    "vet",
    "--frozen",
    "--verbose",
    "off",
    "--output-file",
    "report.txt",
  ]);
  expect([status, stderr]).toEqual([255, expect.stringMatching(/^error: /)]);
  expect(readFileSync(join(project.directory, "report.txt"), "utf8")).toBe("the last report");
});

test.skipIf(process.platform === "win32").each([
  ["deny.toml", "--frozen check bans", 64],
  [".cargo/audit.toml", "audit --no-fetch", 1],
])("%s as a link to nowhere does not count as no policy", async (name, line, status) => {
  const project = leakyProject([], "", { policy: undefined });
  expect((await deny(project, line.split(" "))).status).toBe(0);
  symlinkSync("gone.toml", join(project.directory, name));
  expect((await deny(project, line.split(" "))).status).toBe(status);
});
