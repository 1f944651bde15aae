import { readdirSync, watch } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { databaseFiles } from "../support/advisories.ts";
import { expectRightResult, makeOnlineCheck } from "../support/online-check.ts";

test.each([
  ["registry", /index\/pu/],
  ["registry", /download/],
  ["git", /dependency\/git-upload-pack/],
  ["git", /database\/git-upload-pack/],
] as const)("a run that is killed while the %s server sends %s leaves nothing in the way", async (server, path) => {
  const check = await makeOnlineCheck();
  const reached = check[server].fail(path, "half", 1);
  const child = check.start();
  await reached;
  child.kill("SIGKILL");
  await child.ended;
  expectRightResult(await check.run());
});

test("a run that is killed while it replaces the database leaves it whole", async () => {
  const { project, database, run, start } = await makeOnlineCheck();
  expectRightResult(await run());
  database.commit(
    databaseFiles([{ package: "leaky" }, ...Array.from({ length: 60 }, (_, index) => ({ package: `other${index}` }))]),
  );
  project.env.DENY_REFRESH_INTERVAL = "0";
  const parent = join(project.env.CARGO_HOME, "advisory-dbs");
  const child = start();
  const watcher = watch(join(parent, readdirSync(parent)[0], "crates"), () => child.kill("SIGKILL"));
  await child.ended;
  watcher.close();
  expectRightResult(await run(["--offline"]));
  expectRightResult(await run());
});

test("eight runs at once share one cache and one database", async () => {
  const { git, run } = await makeOnlineCheck();
  for (const ran of await Promise.all(Array.from({ length: 8 }, () => run()))) expectRightResult(ran);
  expect(git.requests.filter(({ method }) => method === "POST")).toHaveLength(2);
});

test.skipIf(process.platform === "win32")("Ctrl-C during a fetch ends the run with one message", async () => {
  const { git, run, start } = await makeOnlineCheck();
  const reached = git.fail(/dependency\/git-upload-pack/, "stall", 1);
  const child = start();
  const stderr = text(child.stderr);
  await reached;
  child.kill("SIGINT");
  expect((await child.ended)[0]).toBe(64);
  expect((await stderr).trim().split("\n")).toEqual([expect.stringContaining("interrupted")]);
  expectRightResult(await run());
});

test("a closed output pipe does not change the exit code", async () => {
  const child = (await makeOnlineCheck()).start();
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await child.ended)[0]).toBe(5);
});
