import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { folderNameOf } from "../../../src/evidence/advisories/rustsec/location.ts";
import { databaseFiles, leakyProject } from "../../support/advisories.ts";
import { makeRepository, serveGit } from "../../support/git-server.ts";
import { serve } from "../../support/http-server.ts";
import { recordFiles, zipOf } from "../../support/osv.ts";
import { deny, withDiagnostics } from "../../support/run.ts";

const FOUND = "error vulnerability leaky@1.0.0";
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000);

/** A project whose database was fetched three days ago. */
async function fetchedEarlier(policy = "", prepare = (_: ReturnType<typeof makeRepository>) => {}) {
  const repository = makeRepository(databaseFiles([{ package: "leaky" }]));
  prepare(repository);
  const server = await serveGit({ db: repository.directory });
  const url = `${server.url}/db`;
  const project = leakyProject([], `db-urls = ["${url}"]\ndb-path = "dbs"\n${policy}`);
  const copy = join(project.directory, "dbs", folderNameOf(url));
  const run = async (args: string[] = [], env = {}) =>
    withDiagnostics(await deny(project, ["--format", "json", "check", "advisories", ...args], { env }));
  const age = () => utimesSync(join(copy, ".git/FETCH_HEAD"), daysAgo(3), daysAgo(3));
  expect((await deny(project, ["fetch", "db"])).status).toBe(0);
  age();
  server.requests.length = 0;
  return { repository, server, project, url, copy, run, age };
}

describe("an unchanged database", () => {
  test("costs one request, and then none", async () => {
    const { server, run } = await fetchedEarlier();
    expect([(await run()).findings, (await run()).findings]).toEqual([[FOUND], [FOUND]]);
    expect(server.paths()).toEqual(["/db/info/refs?service=git-upload-pack"]);
  });

  test("is asked for its tip alone if it has many references, and a change is still seen", async () => {
    const { repository, server, run, age } = await fetchedEarlier("", ({ directory, first }) => {
      const input = Array.from({ length: 200 }, (_, index) => `create refs/pull/${index}/head ${first}\n`).join("");
      execFileSync("git", ["update-ref", "--stdin"], { cwd: directory, input });
    });
    expect((await run()).findings).toEqual([FOUND]);
    expect(server.requests.map(({ body }) => `${body}`)).toEqual([expect.stringContaining("ref-prefix HEAD")]);
    repository.commit(databaseFiles([{ package: "other" }]), ["crates/leaky"]);
    age();
    expect((await run()).findings).toEqual([]);
  });
});

describe("when the fetch fails", () => {
  test.each([
    ["refused", ""],
    ["silent", ""],
    ["silent", "git-fetch-with-cli = true"],
  ])("a desk goes on with the last copy and says its age (%s, %j)", async (how, policy) => {
    const { server, url, run } = await fetchedEarlier(policy);
    if (how === "refused") server.stop();
    else server.fail(/./, "stall");
    const { findings, logs } = await run();
    const warning = `the advisory database ${url} could not be refreshed, and is 3 days old: `;
    expect({ findings, logs }).toEqual({ findings: [FOUND], logs: [expect.stringContaining(warning)] });
    // A program that was left behind would still hold its connection.
    const open = () => new Promise((resolve) => server.server.getConnections((_, count) => resolve(count)));
    await vi.waitFor(async () => expect(await open()).toBe(0));
  });

  test("CI, a forced refresh and `fix` stop", async () => {
    const { server, project, run } = await fetchedEarlier();
    server.fail(/./, { status: 404 });
    const runs = [await run([], { CI: "true" }), await run(["--refresh"]), await deny(project, ["fix", "--dry-run"])];
    expect(runs.map(({ status }) => status)).toEqual([64, 64, 64]);
  });

  test("a copy that is past the policy's limit, or damaged, is not used", async () => {
    const stale = await fetchedEarlier('maximum-db-staleness = "P2D"');
    const damaged = await fetchedEarlier();
    writeFileSync(join(damaged.copy, "crates/leaky/RUSTSEC-2020-0001.md"), "");
    for (const { server, run } of [stale, damaged]) {
      server.fail(/./, { status: 404 });
      expect((await run()).status).toBe(64);
    }
  });

  test("an OSV feed is treated alike, and costs one conditional request while it is unchanged", async () => {
    const body = zipOf(recordFiles([{ crate: "other" }]));
    const feed = await serve(({ headers }) =>
      headers["if-none-match"] ? { status: 304 } : { body, headers: { etag: '"1"' } },
    );
    const { project, run } = await fetchedEarlier(`osv-feeds = ["${feed.url}/all.zip"]`);
    const folder = join(project.directory, "dbs");
    const record = join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(".fetched")),
    );
    const age = (days: number) =>
      writeFileSync(record, JSON.stringify({ ...JSON.parse(readFileSync(record, "utf8")), fetchedAt: daysAgo(days) }));
    age(3);
    expect([(await run()).logs, feed.requests.map(({ headers }) => headers["if-none-match"])]).toEqual([
      [],
      [undefined, '"1"'],
    ]);
    feed.fail(/./, { status: 404 });
    age(3);
    expect(await run()).toMatchObject({ status: 1, logs: [expect.stringContaining("and is 3 days old")] });
    expect((await run([], { CI: "true" })).status).toBe(64);
    age(91);
    expect((await run()).status).toBe(64);
  });
});
