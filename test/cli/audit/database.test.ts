import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type AdvisorySpec, databaseFiles, leakyProject } from "../../support/advisories.ts";
import { makeRepository, serveGit } from "../../support/git-server.ts";
import { makeOnlineProject } from "../../support/registry-server.ts";
import { deny } from "../../support/run.ts";
import { scratch } from "../../support/scratch.ts";

async function served(advisories: AdvisorySpec[]) {
  const repository = makeRepository(databaseFiles(advisories));
  const server = await serveGit({ db: repository.directory });
  return { repository, server, url: `${server.url}/db` };
}

test("the database is fetched once per interval, and by update-db at any time", async () => {
  const { repository, url } = await served([]);
  const project = leakyProject([]);
  const first = await deny(project, ["audit", "--url", url, "--json"]);
  expect([first.status, JSON.parse(first.stdout).database["last-commit"]]).toEqual([0, repository.first]);
  repository.commit(databaseFiles([{ package: "leaky" }]));
  expect((await deny(project, ["audit", "--url", url])).status).toBe(0);
  expect((await deny(project, ["audit", "update-db", "-u", url])).status).toBe(0);
  expect((await deny(project, ["audit", "--no-fetch"])).status).toBe(1);
});

test("a recent fetch from another address does not count", async () => {
  const [clean, other] = [await served([]), await served([{ package: "leaky" }])];
  const project = leakyProject([]);
  expect((await deny(project, ["audit", "-u", clean.url])).status).toBe(0);
  expect((await deny(project, ["audit", "-u", other.url])).stdout).toContain("RUSTSEC-2020-0001");
});

test("a last commit over 90 days old is refused, unless accepted or not fetched", async () => {
  const { repository, url } = await served([]);
  const tree = repository.git("rev-parse", "HEAD^{tree}");
  const person = "Test <test@example.invalid> 1000000000 +0000";
  const commit = join(scratch({ commit: `tree ${tree}\nauthor ${person}\ncommitter ${person}\n\nOld\n` }), "commit");
  repository.git("update-ref", "refs/heads/main", repository.git("hash-object", "-w", "-t", "commit", commit));
  const project = leakyProject([]);
  const statuses = [];
  for (const flags of [[], ["--offline"], ["--stale"], ["--no-fetch"]])
    statuses.push((await deny(project, ["audit", "-u", url, ...flags])).status);
  expect(statuses).toEqual([1, 1, 0, 0]);
});

test("a failed fetch exits with 1, and a folder of the user's is never replaced", async () => {
  const { server, url } = await served([]);
  const project = leakyProject([]);
  expect((await deny(project, ["audit", "-u", `${server.url}/none`])).status).toBe(1);
  const own = scratch({ "notes.txt": "mine" });
  expect((await deny(project, ["audit", "-u", url, "--db", own])).status).toBe(1);
  expect(readFileSync(join(own, "notes.txt"), "utf8")).toBe("mine");
});

test.each([
  [[], 0],
  [["-D", "yanked"], 1],
])("with the index out of reach and %j, the run says so and exits with %d", async (flags, status) => {
  const { url } = await served([]);
  const { project, registry } = await makeOnlineProject({
    root: { dependencies: { leaky: "1" } },
    crates: [{ name: "leaky" }],
  });
  registry.fail(/./, { status: 401 }, 99);
  expect(await deny(project, ["audit", "-q", "-u", url, ...flags])).toMatchObject({
    status,
    stderr: expect.stringContaining(registry.url),
  });
});

test("denied yanks do not pass when the index has no entry at hand", async () => {
  const { project } = await makeOnlineProject({ root: { dependencies: { leaky: "1" } }, crates: [{ name: "leaky" }] });
  const args = ["audit", "--no-fetch", "--db", scratch(databaseFiles([]))];
  expect((await deny(project, args)).status).toBe(0);
  expect((await deny(project, [...args, "-D", "yanked"])).status).toBe(1);
});

test("~ in the path of the database is the home folder", async () => {
  const home = scratch(databaseFiles([{ package: "leaky" }]));
  const project = leakyProject([], "", { files: { ".cargo/audit.toml": '[database]\npath = "~/"\nfetch = false' } });
  const ran = await deny(project, ["audit"], { env: { HOME: home, USERPROFILE: home } });
  expect(ran.stdout).toContain("RUSTSEC-2020-0001");
});
