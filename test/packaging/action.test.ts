import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { advisoryText } from "../support/advisories.ts";
import { exampleProject, ROOT } from "../support/example.ts";
import { git } from "../support/git-server.ts";
import { makeProject } from "../support/project.ts";
import { makeOnlineProject } from "../support/registry-server.ts";
import { changedProject, commitAll, SCRIPTS, upgrade, withScript } from "../support/review.ts";
import { runProgram } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { commitFirst, filesBelow, severalWorkspaces, using } from "../support/several-workspaces.ts";

const action = parse(readFileSync(join(ROOT, "action.yml"), "utf8"));
const defaults = Object.fromEntries(Object.entries(action.inputs).map(([name, input]) => [name, input.default]));

async function runAction(inputs: Record<string, string>, env = {}) {
  const project = exampleProject();
  const temporary = scratch();
  const given = { ...defaults, "command-arguments": "--frozen --advisory-db advisory-db", ...inputs };
  const variables = { DENY_ACTION_INPUTS: JSON.stringify(given), RUNNER_TEMP: temporary, ...env };
  const ran = await runProgram(process.execPath, [join(ROOT, "scripts/action.js")], project, { env: variables });
  return { ...ran, project, temporary };
}

it("puts no input into shell text, and needs no container", () => {
  expect(action.runs.using).toBe("composite");
  for (const { run = "" } of action.runs.steps) expect(run).not.toMatch(/\$\{\{/);
});

it("takes a build that it finds only if that is of the same source", () => {
  const checkout = scratch({
    "package.json": '{"type":"module"}',
    "package-lock.json": "",
    "tsconfig.json": "",
    "src/a.ts": "1",
  });
  for (const name of ["action-build.js", "source-hash.js"])
    cpSync(join(ROOT, "scripts", name), join(checkout, "scripts", name));
  const identify = (root: string) => `${execFileSync(process.execPath, [join(root, "scripts/action-build.js")])}`;
  writeFiles(checkout, { "dist/launch.cjs": /deny-build-(\w+)/.exec(identify(checkout))[1] });
  expect(identify(checkout)).toContain("exists=true");
  writeFiles(checkout, { "src/a.ts": "2" });
  expect(identify(checkout)).toContain("exists=false");
  expect(identify(ROOT)).toContain("exists=true");
});

it("checks with annotations and colour by default, and ends with the command's exit code", async () => {
  const { status, stdout, stderr } = await runAction({});
  expect(status).toBe(15);
  expect(stdout).toMatch(/^::error file=/);
  expect(stderr).toContain("\u001b[");
});

it("takes the names of checks in the command, and a config on either side", async () => {
  const { status } = await runAction({
    command: "check bans  licenses",
    arguments: "--all-features\n--config deny.toml",
  });
  expect(status).toBe(6);
});

it.each([{ annotations: "false" }, { arguments: "--format json" }])("does not annotate with %o", async (inputs) => {
  const { status, stdout } = await runAction(inputs);
  expect(status).toBe(15);
  expect(stdout).not.toContain("::error");
});

it("treats shell syntax in an input as a name like any other", async () => {
  const { status, stderr, project } = await runAction({ "manifest-path": "$(touch made); a b/Cargo.toml" });
  expect(status).toBe(64);
  expect(stderr).toContain("$(touch made); a b");
  expect(existsSync(join(project.directory, "made"))).toBe(false);
});

it.each([
  ["mirror", "DENY_CRATES_IO_INDEX is 'mirror'"],
  ["", "DENY_CRATES_IO_INDEX is 'inherited'"],
])("takes the index of crates.io from the input %j before the job's variable", async (input, message) => {
  const { project } = await makeOnlineProject({ root: { dependencies: { lamp: "1" } }, crates: [{ name: "lamp" }] });
  const inputs = {
    "crates-io-index": input,
    "command-arguments": "bans",
    "manifest-path": join(project.directory, "Cargo.toml"),
  };
  const { stderr } = await runAction(inputs, { DENY_CRATES_IO_INDEX: "inherited" });
  expect(stderr).toContain(message);
});

it("hands git the credentials for the run alone", async () => {
  // Loaded into the command's process, it asks git what a fetch from there would be given.
  const probe = `if (process.argv[1].endsWith("deny.js")) console.log(require("node:child_process")
    .execFileSync("git", ["credential", "fill"], { input: "url=https://git.example.com\\n\\n" }) + process.env.GIT_SSH_COMMAND);`;
  const home = scratch({ "probe.cjs": probe, gitconfig: "" });
  const { stdout, temporary } = await runAction(
    { credentials: "https://robot:invented@git.example.com", "ssh-key": "key", "ssh-known-hosts": "hosts" },
    {
      NODE_OPTIONS: `--require ${JSON.stringify(join(home, "probe.cjs"))}`,
      GIT_CONFIG_GLOBAL: join(home, "gitconfig"),
      GIT_CONFIG_NOSYSTEM: "1",
    },
  );
  expect(stdout).toContain("username=robot\npassword=invented");
  expect(stdout).toMatch(/ssh -i '.*key' -o UserKnownHostsFile='.*hosts'/);
  expect(readFileSync(join(home, "gitconfig"), "utf8")).toBe("");
  expect(readdirSync(temporary)).toEqual([]);
});

describe("with the other tools", () => {
  /** A workspace in a subfolder, in which each tool has something to report. */
  async function runTool(inputs: Record<string, string>) {
    const project = makeProject({
      root: { dependencies: { leaky: "1", extra: { version: "1", optional: true } } },
      crates: [{ name: "leaky" }, { name: "extra", license: "ISC" }],
      files: {
        "about.toml": 'accepted = ["MIT", "ISC"]',
        "supply-chain/config.toml": '\n# cargo-vet config file\n\n[cargo-vet]\nversion = "0.10"\n',
        "supply-chain/audits.toml": "\n# cargo-vet audits file\n\n[audits]\n",
        "supply-chain/imports.lock": "\n# cargo-vet imports lock\n",
        "db/crates/leaky/RUSTSEC-2020-0001.md": advisoryText({ package: "leaky" }),
      },
    });
    const given = { ...defaults, "manifest-path": `${basename(project.directory)}/Cargo.toml`, ...inputs };
    const env = { DENY_ACTION_INPUTS: JSON.stringify(given) };
    return runProgram(process.execPath, [join(ROOT, "scripts/action.js")], project, { env, cwd: ".." });
  }

  it.each([
    ["audit", "--no-fetch --no-yanked --db db", 1, "RUSTSEC-2020-0001"],
    ["audit", "--no-fetch --no-yanked --db db --ignore RUSTSEC-2020-0001", 0, ""],
    ["about generate", "--frozen --format json", 0, '"ISC"'],
    ["about", "generate --frozen --format json", 0, '"ISC"'],
    ["vet", "--frozen", 255, "extra"],
    ["vet check", "--frozen", 255, "extra"],
  ])("runs `%s %s` on the manifest's workspace", async (command, args, code, text) => {
    const { status, stdout, stderr } = await runTool({ command, "command-arguments": args });
    expect({ status, stdout }, stderr).toEqual({ status: code, stdout: expect.stringContaining(text) });
  });

  it.each([
    [{ command: "audit", "manifest-path": "absent/Cargo.toml" }, "does not exist"],
    [{ command: "audit", "manifest-path": "Absent.toml" }, "does not exist"],
    [{ command: "vet check", "pull-request": "true" }, "needs the command `check`"],
  ])("refuses %o", async (inputs, message) => {
    expect(await runTool(inputs)).toMatchObject({ status: 64, stderr: expect.stringContaining(message) });
  });
});

describe("on a pull request", () => {
  const riskyUpgrade = () =>
    changedProject({ ...upgrade(withScript(SCRIPTS.network)), policy: 'licenses.allow = ["MIT"]' });

  /** As actions/checkout leaves it: one commit deep, at the merge or at the base. */
  async function runOnPullRequest(
    checkedOut: "merge" | "main",
    isPullRequest = true,
    origin = riskyUpgrade(),
    inputs = {},
  ) {
    const inOrigin = (...args: string[]) => git(origin.directory, ...args).trim();
    inOrigin("checkout", "-b", "topic");
    commitAll(origin);
    inOrigin("checkout", "-b", "merge", "main");
    inOrigin("merge", "--no-ff", "--message=Merge", "topic");
    const [base, head] = ["main", "topic"].map((name) => ({ sha: inOrigin("rev-parse", name) }));
    const [directory, runner] = [
      scratch(),
      scratch({
        event: JSON.stringify(isPullRequest ? { pull_request: { base, head } } : {}),
        summary: "",
        output: "",
      }),
    ];
    git(directory, "clone", "--depth=1", `--branch=${checkedOut}`, pathToFileURL(origin.directory).href, ".");
    const env = {
      DENY_ACTION_INPUTS: JSON.stringify({ ...defaults, arguments: "--frozen", "pull-request": "true", ...inputs }),
      RUNNER_TEMP: runner,
      GITHUB_EVENT_PATH: join(runner, "event"),
      GITHUB_STEP_SUMMARY: join(runner, "summary"),
      GITHUB_OUTPUT: join(runner, "output"),
    };
    const ran = await runProgram(
      process.execPath,
      [join(ROOT, "scripts/action.js")],
      { ...origin, directory },
      { env },
    );
    const [summary, output] = ["summary", "output"].map((name) => readFileSync(join(runner, name), "utf8"));
    return { ...ran, summary, output };
  }

  it("fetches the base, reviews the change, and writes the diff for the summary and a comment", async () => {
    const { status, stdout, summary, output } = await runOnPullRequest("merge");
    expect(status).toBe(32);
    expect(stdout).toMatch(/^::error file=Cargo.lock,.*build-time-access/);
    expect(summary).toContain("| licenses | ✅ ok");
    expect(summary).toContain(readFileSync(output.trim().replace("diff-file=", ""), "utf8"));
  });

  it("covers all workspaces, also without a manifest at the top", async () => {
    const origin = severalWorkspaces(
      { a: using("a", []), b: using("b", []) },
      { "deny.toml": 'licenses.allow = ["MIT"]' },
    );
    commitFirst(origin);
    const crates = [{ name: "fresh", ...withScript(SCRIPTS.network) }];
    writeFiles(origin.directory, filesBelow("b", using("b", ["fresh"], { crates })));
    const { status, summary } = await runOnPullRequest("merge", true, origin, {
      "command-arguments": "--all-workspaces",
    });
    expect([status, summary]).toEqual([32, expect.stringMatching(/Dependency changes.*`fresh`.*: in b/s)]);
  });

  it("refuses to compare the base with itself", async () => {
    expect(await runOnPullRequest("main")).toMatchObject({ status: 64, stderr: expect.stringContaining("neither") });
  });

  it("runs a plain check on any other event", async () => {
    expect(await runOnPullRequest("merge", false)).toMatchObject({ status: 0, output: "" });
  });
});
