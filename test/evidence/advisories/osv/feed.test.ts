import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { databaseFiles } from "../../../support/advisories.ts";
import { makeRepository, serveGit } from "../../../support/git-server.ts";
import { type Fault, LOGIN_PAGE, serve } from "../../../support/http-server.ts";
import { type RecordSpec, recordFiles, zipOf } from "../../../support/osv.ts";
import { makeProject } from "../../../support/project.ts";
import { deny } from "../../../support/run.ts";

/** Both the RustSec database and the feed are on loopback. */
async function feedWorld(key = (url: string) => `osv-url = "${url}"`) {
  const feed = { records: [{}] as RecordSpec[], edition: 1 };
  const server = await serve(({ headers }) => {
    const etag = `"${feed.edition}"`;
    return headers["if-none-match"] === etag
      ? { status: 304 }
      : { headers: { etag }, body: zipOf(recordFiles(feed.records)) };
  });
  const git = await serveGit({ database: makeRepository(databaseFiles([])).directory });
  const url = `${server.url}/all.zip`;
  const project = makeProject({
    root: { dependencies: { leaky: "1" } },
    crates: [{ name: "leaky" }],
    policy: `[advisories]\ndb-urls = ["${git.url}/database"]\ndisable-yank-checking = true\n${key(url)}`,
  });
  project.env.CARGO_NET_RETRY = "0";
  const run = (...flags: string[]) => deny(project, ["--locked", "check", "advisories", ...flags]);
  const status = async (...flags: string[]) => (await run(...flags)).status;
  const folder = join(project.env.CARGO_HOME, "advisory-dbs");
  const stored = (ending: string) => join(folder, readdirSync(folder).find((name) => name.endsWith(ending)) ?? "");
  return { feed, server, project, url, database: `${git.url}/database`, run, status, stored };
}

test("a feed is fetched once in the interval, conditionally, and then serves offline", async () => {
  const { feed, server, project, run, status } = await feedWorld((url) => `osv-feeds = ["${url}"]`);
  expect([await status(), await status(), await status("--refresh"), await status("--offline")]).toEqual([1, 1, 1, 1]);
  expect(server.requests.map(({ headers }) => headers["if-none-match"])).toEqual([undefined, '"1"']);
  Object.assign(feed, { records: [{ crate: "other" }], edition: 2 });
  expect((await deny(project, ["fetch", "db"])).status).toBe(0);
  expect(await run("--offline")).toMatchObject({ status: 0 });
});

test("an answer that cannot be used stops the run, and leaves the last copy", async () => {
  const { feed, server, run, status } = await feedWorld();
  await run();
  feed.edition++;
  const foreign = recordFiles([{ entry: { package: { ecosystem: "npm", name: "leaky" } } }]);
  const bodies = [zipOf({}), zipOf({ "a.json": "{" }), zipOf(foreign), zipOf(recordFiles([{}])).subarray(0, -9)];
  for (const fault of [LOGIN_PAGE, { status: 404 }, "cut", ...bodies.map((body) => ({ body }))] as Fault[]) {
    server.heal();
    server.fail(/./, fault);
    expect(await run("--refresh")).toMatchObject({
      status: 64,
      stderr: expect.stringContaining("could not be brought up to date"),
    });
    expect(await status("--offline")).toBe(1);
  }
});

test("a copy that is damaged, stale or never fetched stops an offline run, and an online run mends it", async () => {
  const { run, status, stored } = await feedWorld();
  await run();
  const dated = (text: Buffer) => String(text).replace(/"\d{4}-/, '"2001-');
  const faults: [string, (bytes: Buffer) => Buffer | string, string][] = [
    [".zip", (bytes) => bytes.subarray(0, 90), "damaged"],
    [".fetched", dated, "is stale"],
    [".fetched", () => "{", "have not been fetched yet"],
  ];
  for (const [ending, spoil, message] of faults) {
    writeFileSync(stored(ending), spoil(readFileSync(stored(ending))));
    expect(await run("--offline")).toMatchObject({ status: 64, stderr: expect.stringContaining(message) });
    expect([await status(), await status("--offline")]).toEqual([1, 1]);
  }
});

test("an export that goes back in time stops the run until our copy is deleted", async () => {
  const { feed, run, status, stored } = await feedWorld();
  feed.records.push({ id: "ACME-1", crate: "other", modified: "2999-01-01T00:00:00Z" });
  await run();
  Object.assign(feed, { records: [{}], edition: 2 });
  expect(await status("--refresh")).toBe(1);
  Object.assign(feed, { records: [{ crate: "other", modified: "2020-01-01T00:00:00Z" }], edition: 3 });
  expect(await run("--refresh")).toMatchObject({ status: 64, stderr: expect.stringContaining("are older than") });
  expect(await status("--offline")).toBe(1);
  rmSync(stored(".zip"));
  expect(await status()).toBe(0);
});

test("a company's feed may take its latest record out", async () => {
  const { feed, status } = await feedWorld((url) => `osv-feeds = ["${url}"]`);
  expect(await status()).toBe(1);
  Object.assign(feed, { records: [{ crate: "other", modified: "2020-01-01T00:00:00Z" }], edition: 2 });
  expect(await status("--refresh")).toBe(0);
});

test("a 304 that nothing asked for is no feed", async () => {
  const { server, status } = await feedWorld();
  server.fail(/./, { status: 304 });
  expect(await status()).toBe(64);
});

test("a login in the address is sent, and neither stored nor shown", async () => {
  const { server, run, stored } = await feedWorld(
    (url) => `osv-url = "${url.replace("//", "//me:hunter2@")}?key=hunter2"`,
  );
  await run();
  expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa("me:hunter2")}`);
  server.fail(/./, LOGIN_PAGE);
  expect((await run("--refresh")).stderr + readFileSync(stored(".fetched"))).not.toContain("hunter2");
});

test("audit fetches a feed by its own rules", async () => {
  const { project, url, database } = await feedWorld();
  const audit = (...flags: string[]) => deny(project, ["audit", "--no-yanked", "--stale", "--url", database, ...flags]);
  expect((await audit()).status).toBe(0);
  expect((await audit("--no-fetch", "--osv-source", url)).stderr).toContain("have not been fetched yet");
  for (const flags of [[], ["--offline"]])
    expect(await audit("--osv-source", url, ...flags)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("GHSA-"),
    });
});
