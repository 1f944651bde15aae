import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { type CheckResult, check as checkInProcess, type Diagnostic, type Graph } from "../../src/api/index.ts";
import { git } from "../support/git-server.ts";
import { projectFiles, type TestProject } from "../support/project.ts";
import { seeds } from "../support/random.ts";
import { randomChange } from "../support/random-change.ts";
import { type RandomCase, randomCase, specOf, writeCase } from "../support/random-project.ts";
import { check, cratesOf, type JsonDiagnostic } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

// The oracle knows only what a user sees of two plain runs: codes, levels, crates, messages and the graph.

/** These messages sum up several things or quote the policy, so they also change when nothing got worse. */
const SUMMARISING =
  /^(?:duplicate|banned|not-allowed|wildcard|workspace-duplicate|too-recent|git-source-underspecified|unmatched-wrapper|advisory-ignore-.*)$/;
const HARMS_EVERY_USER =
  /^(?:vulnerability|unmaintained|unsound|notice|yanked|rejected|unlicensed|source-not-allowed|build-script-not-allowed|banned)$/;

const counts = ({ severity }: { severity: string }) => severity === "error" || severity === "warning";

/** As "app for tests" and "app outside tests", by trying every path. */
function usersOf(id: string, { crates }: Graph) {
  const edgesOf = (from: string) => crates.find((crate) => crate.id === from).dependencies;
  const leadsThere = (from: string) =>
    from === id || edgesOf(from).some((edge) => edge.kind !== "dev" && leadsThere(edge.id));
  return crates
    .filter(({ isMember }) => isMember)
    .flatMap(({ name, dependencies }) =>
      dependencies
        .filter((edge) => leadsThere(edge.id))
        .flatMap(({ kind }) => [`${name} for tests`, ...(kind === "dev" ? [] : [`${name} outside tests`])]),
    );
}

/** All that a finding says against a project. An error says all that the warning would. */
function accusations(finding: Diagnostic, { graph }: CheckResult, { workspace }: RandomCase, withUsers: boolean) {
  const { code, advisory, crates, message, severity } = finding;
  const said = [
    ...(SUMMARISING.test(code) ? [] : [message]),
    ...(code === "wildcard" ? message.match(/'[^']+'/g).map((name) => `${crates[0].name} ${name}`) : []),
    ...crates.flatMap(({ id, name, version }) => {
      const locked = workspace.crates.find((crate) => crate.name === name && crate.version === version);
      const users = withUsers && HARMS_EVERY_USER.test(code) ? usersOf(id, graph) : [];
      return [`${id} ${locked?.source}`, ...users.map((user) => `${id} in ${user}`)];
    }),
  ];
  const levels = severity === "error" ? ["error", "warning"] : ["warning"];
  return levels.flatMap((level) => said.map((text) => `${level} ${code} ${advisory} ${text}`));
}

/** A ban with limits objects to only some users. */
function hasLimits({ code, crates }: Diagnostic, { policy }: RandomCase) {
  const bans = policy.bans.deny as { crate: string }[];
  return code === "banned" && bans.some((ban) => ban.crate.startsWith(crates[0].name) && Object.keys(ban).length > 1);
}

const lineOf = ({ severity, code, message }: Diagnostic | JsonDiagnostic, crates: string[]) =>
  [severity, code, message, ...new Set(crates)].join(" ");

async function commitAndCheck(project: TestProject, given: RandomCase) {
  const { directory, env } = project;
  for (const name of readdirSync(directory)) if (name !== ".git") rmSync(join(directory, name), { recursive: true });
  writeFiles(directory, projectFiles(specOf(given)));
  git(directory, "add", "--all");
  git(directory, "commit", "--allow-empty", "--message=Change");
  return checkInProcess({ cwd: directory, env, offline: true, locked: true });
}

async function checkSince(project: TestProject, revision: string) {
  const { status, diagnostics } = await check(project, ["--since", revision]);
  const fresh = diagnostics.filter((each) => counts(each) && !("old" in each));
  // A graph that starts at a feature names its crate in another way.
  const crates = (each: JsonDiagnostic) => (each.graphs?.[0]?.Feature ? [] : cratesOf(each));
  return { status, fresh, lines: fresh.map((each) => lineOf(each, crates(each))) };
}

it.each(seeds(12))(
  "--since calls new all that the base lacks, and nothing in the same tree (seed %i)",
  async (seed) => {
    const before = randomCase(seed);
    const after = randomChange(before.random, before);
    const project = writeCase(before);
    git(project.directory, "init", "--initial-branch=main");
    const base = await commitAndCheck(project, before);
    const head = await commitAndCheck(project, after);

    const known = new Set(base.diagnostics.filter(counts).flatMap((each) => accusations(each, base, before, true)));
    const lacking = head.diagnostics
      .filter(counts)
      .filter((each) => accusations(each, head, after, !hasLimits(each, after)).some((text) => !known.has(text)));
    const since = await checkSince(project, "HEAD~1");
    const missed = lacking.filter((each) => {
      const crates = each.crates.map(({ name, version }) => `${name}@${version}`);
      return !since.lines.includes(lineOf(each, crates)) && !since.lines.includes(lineOf(each, []));
    });
    expect(missed, after.names.join(", ")).toEqual([]);
    expect(since.status !== 0).toBe(since.fresh.some(({ severity }) => severity === "error"));
    expect(since.status & ~head.exitCode).toBe(0);

    // Other line numbers and another order of the policy's keys change nothing.
    const reordered = Object.fromEntries(Object.entries(after.policy).reverse()) as RandomCase["policy"];
    if (seed % 2 === 0)
      writeFiles(project.directory, { "deny.toml": `# Moved\n${specOf({ ...after, policy: reordered }).policy}` });
    const same = await checkSince(project, "HEAD");
    expect(same.status).toBe(0);
    expect(
      same.lines.filter((line) => !/^warning (?:index-failure|unknown-release-date) |was not checked/.test(line)),
    ).toEqual([]);
  },
);
