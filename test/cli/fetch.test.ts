import { expect, it } from "vitest";
import { databaseFiles } from "../support/advisories.ts";
import { makeRepository, serveGit } from "../support/git-server.ts";
import { makeOnlineProject } from "../support/registry-server.ts";
import { check, deny } from "../support/run.ts";

async function setUp() {
  const database = makeRepository(databaseFiles([{ package: "extra" }]));
  const server = await serveGit({ db: database.directory });
  const online = await makeOnlineProject({
    root: { dependencies: { plain: "1", extra: { version: "1", optional: true } } },
    crates: [{ name: "plain" }, { name: "extra", license: "GPL-3.0-only" }],
    policy: `advisories.db-urls = ["${server.url}/db"]\nlicenses.allow = ["MIT"]\n`,
  });
  return { ...online, database, server };
}

it("prepares an offline check with any features", async () => {
  const { project } = await setUp();
  expect(await deny(project, ["fetch"])).toEqual({ status: 0, stdout: "", stderr: "" });
  const { findings } = await check(project, ["--all-features"]);
  expect(findings).toEqual(["error vulnerability extra@1.0.0", "error rejected extra@1.0.0"]);
});

it("fetches only what is named, and always afresh", async () => {
  const { project, registry, database } = await setUp();
  await deny(project, ["fetch", "db"]);
  expect(registry.requests).toEqual([]);
  database.commit(databaseFiles([{ package: "plain", id: "RUSTSEC-2020-0002" }]));
  await deny(project, ["fetch", "db", "index"]);
  expect((await check(project, ["advisories"])).findings).toEqual(["error vulnerability plain@1.0.0"]);
});

it("gets the rest when one source fails", async () => {
  const { project, server } = await setUp();
  server.fail(/./, { status: 404 }, Infinity);
  expect((await deny(project, ["fetch"])).status).toBe(64);
  expect((await check(project, ["licenses"])).status).toBe(0);
});

it("is what `check --refresh` does too", async () => {
  const { project, database } = await setUp();
  await deny(project, ["fetch"]);
  database.commit(databaseFiles([{ package: "plain", id: "RUSTSEC-2020-0002" }]));
  expect((await deny(project, ["check", "advisories"])).status).toBe(0);
  expect((await deny(project, ["check", "advisories", "--refresh"])).status).toBe(1);
});
