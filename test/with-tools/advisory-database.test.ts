import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { databaseFiles, leakyProject } from "../support/advisories.ts";
import { makeRepository, serveGit } from "../support/git-server.ts";
import { deny, runProgram } from "../support/run.ts";

test.each([
  ["deny", "cargo-deny", "deny", "cargo-deny"],
  ["cargo-deny", "deny", "cargo-deny", "deny"],
])("%s and %s take turns at updating one copy of a database", async (...tools) => {
  const repository = makeRepository(databaseFiles([]));
  const { url } = await serveGit({ Advisories: repository.directory });
  // cargo-deny wants a domain name.
  const project = leakyProject(
    [],
    `db-path = "dbs"\ndb-urls = ["${url.replace("127.0.0.1", "localhost")}/Advisories.git"]`,
  );
  const args = ["--locked", "check", "advisories"];
  for (const [turn, tool] of tools.entries()) {
    repository.commit(databaseFiles([{ package: "leaky", id: `TURN-${turn}` }]));
    const ran = await (tool === "deny" ? deny(project, [...args, "--refresh"]) : runProgram(tool, args, project));
    expect(ran).toMatchObject({ status: 1, stderr: expect.stringContaining(`TURN-${turn}`) });
  }
  expect(readdirSync(join(project.directory, "dbs")).filter((name) => name !== "db.lock")).toHaveLength(1);
});
