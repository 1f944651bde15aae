import { expect, test } from "vitest";
import { databaseFiles } from "../../../support/advisories.ts";
import { makeRepository, serveGit } from "../../../support/git-server.ts";
import { projectAt, projectFiles } from "../../../support/project.ts";
import { serveRegistry } from "../../../support/registry-server.ts";
import { deny } from "../../../support/run.ts";
import { scratch } from "../../../support/scratch.ts";
import { using } from "../../../support/several-workspaces.ts";

/** Runs a command on workspaces that all use one crate, with nothing downloaded, and lists its requests. */
async function requestsOf(names: string[], args: string[]) {
  const registry = await serveRegistry([{ name: "leaky" }]);
  const git = await serveGit({ database: makeRepository(databaseFiles([{ package: "leaky" }])).directory });
  const files = names.flatMap((name) =>
    Object.entries(projectFiles(using(name, ["leaky"])))
      .filter(([path]) => /^(?:Cargo\.|src\/)/.test(path))
      .map(([path, text]) => [`${name}/${path}`, text]),
  );
  const policy = `[workspaces]\n[advisories]\ndb-urls = ["${git.url}/database"]\n[licenses]\nallow = ["MIT"]\n`;
  const project = projectAt(scratch({ ...Object.fromEntries(files), "deny.toml": policy }));
  const { status } = await deny(project, ["--locked", ...args], { env: { DENY_CRATES_IO_INDEX: registry.index } });
  const asked = [...registry.paths().filter((path) => path.includes("leaky")), ...git.paths()];
  return { status, asked: asked.sort() };
}

test.each([
  [["check", "--refresh"], 1],
  [["fetch"], 0],
])("%j asks the servers no more for three workspaces than for one", async (args, status) => {
  const one = await requestsOf(["a"], args);
  expect([one.status, one.asked.length > 2]).toEqual([status, true]);
  expect(await requestsOf(["a", "b", "c"], args)).toEqual(one);
});
