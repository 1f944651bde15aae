import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect } from "vitest";
import { databaseFiles } from "./advisories.ts";
import { makeRepository, serveGit } from "./git-server.ts";
import { makeOnlineProject } from "./registry-server.ts";
import { DENY, deny, environmentOf, withDiagnostics } from "./run.ts";

export const CHECK = ["--locked", "--format", "json", "check"];

/** One finding rests on each thing that is fetched: the database, the index, an archive and a git repository. */
const FINDINGS = [
  "error rejected copyleft@1.0.0",
  "error rejected from-git@1.0.0",
  "error vulnerability leaky@1.0.0",
  "error yanked pulled@1.0.0",
];

/** A project with nothing downloaded, whose registry, git dependency and advisory database are on loopback. */
export async function makeOnlineCheck() {
  const database = makeRepository(databaseFiles([{ package: "leaky" }]));
  const dependency = makeRepository({
    "Cargo.toml": '[package]\nname = "from-git"\nversion = "1.0.0"\nlicense = "GPL-3.0-only"\n',
    "src/lib.rs": "",
  });
  const git = await serveGit({ database: database.directory, dependency: dependency.directory });
  const { project, registry } = await makeOnlineProject({
    root: { dependencies: { leaky: "1", pulled: "1", copyleft: "1", "from-git": { git: `${git.url}/dependency` } } },
    crates: [
      { name: "leaky" },
      { name: "pulled", yanked: true },
      { name: "copyleft", license: "GPL-3.0-only" },
      { name: "from-git", source: `git+${git.url}/dependency#${dependency.first}` },
    ],
    policy: `[advisories]\ndb-urls = ["${git.url}/database"]\nyanked = "deny"
[licenses]\nallow = ["MIT"]\n[sources]\nunknown-git = "allow"\n`,
  });
  // Neither Cargo nor git can be found.
  Object.assign(project.env, { PATH: "", CARGO_NET_RETRY: "0" });
  const run = async (flags: string[] = [], env = {}) =>
    withDiagnostics(await deny(project, [...flags, ...CHECK], { env }));
  const start = () => {
    const child = spawn(process.execPath, [DENY, ...CHECK], { cwd: project.directory, env: environmentOf(project) });
    return Object.assign(child, { ended: once(child, "close") });
  };
  return { project, registry, git, database, run, start };
}

export function expectRightResult({ status, findings, stderr }: ReturnType<typeof withDiagnostics>) {
  expect({ status, findings: findings.toSorted() }, stderr).toEqual({ status: 5, findings: FINDINGS });
}

export function expectOneFailure({ status, stderr }: ReturnType<typeof withDiagnostics>, text: string) {
  const records = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const errors = records.filter(({ fields }) => /^error$/i.test(fields.level ?? (fields.code ? "" : fields.severity)));
  expect({ status, errors: errors.map(({ fields }) => fields.message) }, stderr).toEqual({
    status: 64,
    errors: [expect.stringContaining(text)],
  });
}
