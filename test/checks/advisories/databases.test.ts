import { existsSync, readFileSync, renameSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderNameOf } from "../../../src/evidence/advisories/rustsec/location.ts";
import { type AdvisorySpec, databaseFiles, defaultDatabaseOf, leakyProject } from "../../support/advisories.ts";
import { git, makeRepository, serveGit } from "../../support/git-server.ts";
import { filesBelow } from "../../support/machine.ts";
import type { TestProject } from "../../support/project.ts";
import { check, deny, type RunOptions, withDiagnostics } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const FOUND = "error vulnerability leaky@1.0.0";

const online = async (project: TestProject, args: string[] = [], options: RunOptions = {}) =>
  withDiagnostics(await deny(project, ["--format", "json", "check", "advisories", ...args], options));

function age(database: string, days: number, file = "FETCH_HEAD") {
  const time = new Date(Date.now() - days * 86_400_000);
  utimesSync(join(database, ".git", file), time, time);
}

async function served(advisories: AdvisorySpec[], policy = "") {
  const repository = makeRepository(databaseFiles(advisories));
  const server = await serveGit({ db: repository.directory });
  const url = `${server.url}/db`;
  const project = leakyProject([], `db-urls = ["${url}"]\ndb-path = "dbs"\n${policy}`);
  return { repository, server, project, copy: join(project.directory, "dbs", folderNameOf(url)) };
}

describe("an online run", () => {
  test("fetches once per interval, and on request", async () => {
    const { repository, server, project, copy } = await served([]);
    expect((await online(project)).status).toBe(0);
    repository.commit(databaseFiles([{ package: "leaky" }]));
    const requests = server.requests.length;
    expect([(await online(project)).status, server.requests.length]).toEqual([0, requests]);
    age(copy, 1);
    expect([(await online(project, ["--disable-fetch"])).status, server.requests.length]).toEqual([0, requests]);
    expect((await online(project)).findings).toEqual([FOUND]);
    repository.commit({}, ["crates/leaky"]);
    expect((await online(project, ["--refresh"])).findings).toEqual([]);
  });

  test("mends a damaged copy within the interval", async () => {
    const { project, copy } = await served([{ package: "leaky" }]);
    await deny(project, ["fetch", "db"]);
    writeFiles(copy, { "crates/leaky/RUSTSEC-2020-0001.md": "```to" });
    expect((await check(project, ["advisories"])).status).toBe(64);
    expect((await online(project)).findings).toEqual([FOUND]);
  });

  test("does not fall back on the old copy when the fetch fails", async () => {
    const { server, project } = await served([]);
    await deny(project, ["fetch", "db"]);
    server.fail(/./, { status: 404 }, 99);
    const ran = await online(project, ["--refresh"]);
    expect([ran.status, ran.logs]).toEqual([64, [expect.stringContaining("--offline")]]);
    expect((await check(project, ["advisories"])).status).toBe(0);
  });

  test.each([
    [true, 64],
    [false, 1],
  ])("with git-fetch-with-cli = %s and no git program, exits with %d", async (usesProgram, status) => {
    const { project } = await served([{ package: "leaky" }], `git-fetch-with-cli = ${usesProgram}`);
    expect((await online(project, [], { env: { PATH: scratch() } })).status).toBe(status);
    expect((await online(project)).findings).toEqual([FOUND]);
  });

  test("takes the findings of every database", async () => {
    const [a, b] = ["A-1", "B-1"].map((id) => makeRepository(databaseFiles([{ package: "leaky", id }])).directory);
    const { url } = await serveGit({ a, b });
    const project = leakyProject([{ package: "leaky" }], `db-urls = ["${url}/b", "${url}/a"]`);
    expect((await online(project)).diagnostics.map(({ advisory }) => advisory?.id)).toEqual(["A-1", "B-1"]);
    expect(existsSync(join(project.env.CARGO_HOME, "advisory-dbs", folderNameOf(`${url}/a`), "crates"))).toBe(true);
  });
});

describe("an offline run", () => {
  test.each([
    [89, "", 0],
    [91, "", 64],
    [2, 'maximum-db-staleness = "P1D"', 64],
  ])("on a database of %d days, with %j, exits with %d", async (days, policy, status) => {
    const project = leakyProject([], policy);
    age(defaultDatabaseOf(project), days);
    expect((await check(project, ["advisories"])).status).toBe(status);
  });

  test("takes the age of a fresh clone from its HEAD", async () => {
    const project = leakyProject([]);
    const database = defaultDatabaseOf(project);
    renameSync(join(database, ".git/FETCH_HEAD"), join(database, ".git/HEAD"));
    expect((await check(project, ["advisories"])).status).toBe(0);
    age(database, 91, "HEAD");
    expect((await check(project, ["advisories"])).logs.join()).toContain("stale");
  });

  test.each([
    ["", "has not been fetched"],
    [".git", "age is unknown"],
  ])("stops without the database's %j", async (part, message) => {
    const project = leakyProject([]);
    rmSync(join(defaultDatabaseOf(project), part), { recursive: true });
    expect(await check(project, ["advisories"])).toMatchObject({
      status: 64,
      logs: [expect.stringContaining(message)],
    });
  });
});

describe("--advisory-db", () => {
  test("takes any folder in place of the configured databases", async () => {
    const { server, project } = await served([]);
    const copy = scratch(databaseFiles([{ package: "leaky" }]));
    expect((await online(project, ["--advisory-db", copy])).findings).toEqual([FOUND]);
    expect(server.requests).toEqual([]);
  });

  test.each([
    ["", 0],
    ['maximum-db-staleness = "P90D"', 64],
  ])("says that a clone is old, and with %j exits with %d", async (policy, status) => {
    const copy = scratch({ ...databaseFiles([]), ".git/FETCH_HEAD": "" });
    age(copy, 100);
    const ran = await check(leakyProject([], policy), ["advisories", "--advisory-db", copy]);
    expect(ran).toMatchObject({ status, logs: [expect.stringContaining("stale")] });
  });
});

describe("a database that is not whole", () => {
  const FILE = "crates/leaky/RUSTSEC-2020-0001.md";
  /** Large enough to be read by folder. */
  const advisories = [{ package: "leaky" }, ...Array.from({ length: 110 }, (_, n) => ({ package: `other${n}` }))];

  test.each([2, 4])("is refused by every command, with git's index in version %d", async (version) => {
    const { directory, git } = makeRepository(databaseFiles(advisories));
    git("update-index", "--index-version", `${version}`);
    const project = leakyProject([]);
    const statuses = async () => [
      (await check(project, ["advisories", "--advisory-db", directory])).status,
      (await deny(project, ["audit", "-n", "--db", directory, "--ignore", "RUSTSEC-2020-0001"])).status,
    ];
    expect(await statuses()).toEqual([1, 0]);
    rmSync(join(directory, FILE));
    expect(await statuses()).toEqual([64, 1]);
    git("rm", "-q", FILE);
    expect(await statuses()).toEqual([0, 0]);
    rmSync(join(directory, "crates/other7"), { recursive: true });
    expect(await statuses()).toEqual([64, 1]);
  });

  test.each([
    ["loses an advisory", (copy) => rmSync(join(copy, FILE))],
    ["loses one about another crate", (copy) => rmSync(join(copy, "crates/other7/RUSTSEC-2020-0009.md"))],
    [
      "has one altered",
      (copy) => writeFiles(copy, { [FILE]: readFileSync(join(copy, FILE), "utf8").replace("leaky", "leaks") }),
    ],
    ["loses git's index", (copy) => rmSync(join(copy, ".git/index"))],
  ])("stops an offline run and is mended online, when a fetched one %s", async (_, damage) => {
    const { project, copy } = await served(advisories);
    await deny(project, ["fetch", "db"]);
    damage(copy);
    expect((await check(project, ["advisories"])).status).toBe(64);
    expect((await online(project)).findings).toEqual([FOUND]);
  });

  test("is not one whose author has edited an advisory", async () => {
    const { directory } = makeRepository(databaseFiles([{ package: "leaky", patched: [">=1"] }]));
    writeFiles(directory, databaseFiles([{ package: "leaky" }]));
    expect((await check(leakyProject([]), ["advisories", "--advisory-db", directory])).findings).toEqual([FOUND]);
  });
});

describe("a copy that has lost its file times", () => {
  const redate = (copy: string, days: number) => {
    const time = new Date(Date.now() - days * 86_400_000);
    for (const path of filesBelow(copy)) utimesSync(path, time, time);
  };

  test("is as old as our last fetch", async () => {
    const { project, copy } = await served([]);
    await deny(project, ["fetch", "db"]);
    redate(copy, 1000);
    expect((await check(project, ["advisories"])).status).toBe(0);
    const record = readFileSync(join(copy, ".git/FETCH_HEAD"), "utf8");
    writeFiles(copy, { ".git/FETCH_HEAD": record.replace(/ at \d{4}/, " at 2001") });
    expect((await check(project, ["advisories"])).logs.join()).toContain("last fetched on 2001");
  });

  test("is as old as its checkout, if its last fetch left no time", async () => {
    const { project, copy } = await served([]);
    await deny(project, ["fetch", "db"]);
    writeFiles(copy, { ".git/FETCH_HEAD": "" });
    redate(copy, 1000);
    expect((await check(project, ["advisories"])).status).toBe(0);
  });

  test("is as old as the last entry in git's log, if git made it", async () => {
    const { directory, first } = makeRepository(databaseFiles([]));
    writeFiles(directory, {
      ".git/logs/HEAD": `${first} ${first} A <a@b> 1000000000 +0000\tclone\n`,
      ".git/FETCH_HEAD": "",
    });
    const logs = async () => (await check(leakyProject([]), ["advisories", "--advisory-db", directory])).logs.join();
    expect(await logs()).toBe("");
    redate(directory, 1);
    expect(await logs()).toContain("last fetched on 2001");
  });
});

test.each([
  ["branch", "-m", "trunk"],
  ["symbolic-ref", "HEAD", "refs/heads/unborn"],
])("a database is read from its default branch, or else main, after git %s", async (...args) => {
  const { repository, project } = await served([{ package: "leaky" }]);
  git(repository.directory, ...args);
  expect((await online(project)).findings).toEqual([FOUND]);
});
