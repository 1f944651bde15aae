import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filesBelow } from "../support/machine.ts";
import { CHECK, expectOneFailure, expectRightResult, makeOnlineCheck } from "../support/online-check.ts";
import { DENY, runProgram, withDiagnostics } from "../support/run.ts";

const rewrite = (change: (bytes: Buffer) => Buffer | string) => (path: string) =>
  writeFileSync(path, change(readFileSync(path)));

test.each([
  ["cut", rewrite((bytes) => bytes.subarray(0, bytes.length >> 1))],
  ["zeroed", rewrite((bytes) => Buffer.alloc(bytes.length))],
  [
    "edited",
    rewrite((bytes) =>
      Buffer.from(
        bytes.toString("latin1").replaceAll("true", "null").replaceAll("GPL-3.0-only", "MIT         "),
        "latin1",
      ),
    ),
  ],
  ["a directory", (path: string) => [rmSync(path), mkdirSync(path)]],
])("a cache in which every file is %s is refused offline and repaired online", async (_, damage) => {
  const { project, run } = await makeOnlineCheck();
  expectRightResult(await run());
  for (const path of filesBelow(project.env.DENY_CACHE_DIR)) damage(path);
  expectOneFailure(await run(["--offline"]), "not downloaded");
  expectRightResult(await run());
});

test("a cache that cannot be written is done without", async () => {
  const { project, run } = await makeOnlineCheck();
  // Permissions do not bind the superuser, but a file in the directory's place does.
  if (process.getuid?.()) mkdirSync(project.env.DENY_CACHE_DIR);
  else writeFileSync(project.env.DENY_CACHE_DIR, "");
  chmodSync(project.env.DENY_CACHE_DIR, 0o555);
  expectRightResult(await run());
});

test.skipIf(process.platform === "win32")("a full disk stops only what cannot be done in memory", async () => {
  const { project, run } = await makeOnlineCheck();
  const runWithoutSpace = async () => {
    const args = ["-c", 'ulimit -f 0; exec "$@"', "sh", process.execPath, DENY, ...CHECK];
    return withDiagnostics(await runProgram("/bin/sh", args, project));
  };
  expectOneFailure(await runWithoutSpace(), "file too large");
  expectRightResult(await run());
  for (const folder of ["crates", "index", "tables"])
    rmSync(`${project.env.DENY_CACHE_DIR}/v1/${folder}`, { recursive: true });
  expectRightResult(await runWithoutSpace());
  expect(filesBelow(project.env.DENY_CACHE_DIR).filter((path) => path.includes("-tmp-"))).toEqual([]);
});
