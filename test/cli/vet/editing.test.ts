import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeProject } from "../../support/project.ts";
import { scratch } from "../../support/scratch.ts";
import {
  COMMIT,
  DEPLOY,
  GIT_SOURCE,
  GIT_URL,
  RUN,
  standardStore,
  storeOf,
  storeTexts,
  verdictOf,
  vetOffline,
  vettedProject,
} from "../../support/vet.ts";

const exempted = { config: { exemptions: { leaf: [{ version: "1.2.0", criteria: DEPLOY }] } } };
const SIGNED = ["--who", "Ann", "--accept-all"];

/** An editor that runs this script on `text`, the content of the form. */
function editor(script: string) {
  const program = `const fs = require("fs"); let text = fs.readFileSync(process.argv[2], "utf8"); ${script}; fs.writeFileSync(process.argv[2], text)`;
  const directory = scratch({ "editor.cjs": program });
  return { env: { GIT_EDITOR: `"${process.execPath}" "${join(directory, "editor.cjs")}"`, TMPDIR: directory } };
}
const SIGN = 'text = text.replace("# I, ", "I, ")';

test("init exempts each crate for what it is used for, once", async () => {
  const project = makeProject({
    root: { dependencies: { a: "1" }, dev: { b: "1" } },
    crates: [{ name: "a" }, { name: "b" }],
  });
  expect((await vetOffline(project, ["init"])).stdout).toContain("with 2 exemptions");
  expect(storeOf(project).config.exemptions).toEqual({
    a: [{ version: "1.0.0", criteria: DEPLOY }],
    b: [{ version: "1.0.0", criteria: RUN }],
  });
  expect((await verdictOf(project)).status).toBe(0);
  expect((await vetOffline(project, ["init"])).status).toBe(255);
});

test("certify guesses the criteria, signs as git's user and removes the exemption", async () => {
  const project = vettedProject(exempted, {
    files: { gitconfig: "[user]\nname = Ann\nemail = ann@example.invalid\n" },
  });
  const env = { GIT_CONFIG_GLOBAL: join(project.directory, "gitconfig") };
  await vetOffline(project, ["certify", "leaf", "1.2.0", "--accept-all"], { env });
  const { audits, config } = storeOf(project);
  expect(audits.audits.leaf).toEqual([{ who: "Ann <ann@example.invalid>", criteria: DEPLOY, version: "1.2.0" }]);
  expect(config.exemptions).toBeUndefined();
});

test("certify has the statement signed in an editor, and keeps the notes", async () => {
  const project = vettedProject({});
  const args = ["certify", "leaf", "1.2.0", "--who", "Ann", "--notes", "# Heading"];
  expect((await vetOffline(project, args, editor(""))).stderr).toContain("nothing was recorded");
  expect(storeOf(project).audits.audits).toEqual({});
  await vetOffline(project, args, editor(`${SIGN} + "No unsafe code.\\n"`));
  expect(storeOf(project).audits.audits.leaf[0].notes).toBe("# Heading\nNo unsafe code.\n");
});

test("certify signs as the user that the repository sets", async () => {
  const project = vettedProject(exempted, {
    files: { gitconfig: "[user]\nname = Ann\nemail = home@example.invalid\n" },
  });
  execFileSync("git", ["init", "-q"], { cwd: project.directory });
  execFileSync("git", ["config", "user.email", "work@example.invalid"], { cwd: project.directory });
  const env = { GIT_CONFIG_GLOBAL: join(project.directory, "gitconfig") };
  await vetOffline(project, ["certify", "leaf", "1.2.0", "--accept-all"], { env });
  expect(storeOf(project).audits.audits.leaf[0].who).toBe("Ann <work@example.invalid>");
});

test("typed notes are kept until the store holds them", async () => {
  const project = vettedProject({});
  const args = ["certify", "leaf", "1.2.0", "--who", "Ann"];
  const meddle = editor(`${SIGN} + "An hour's work."; fs.appendFileSync("supply-chain/config.toml", "\\n")`);
  const [, path] = /is kept in (.*)/.exec((await vetOffline(project, args, meddle)).stderr);
  expect(readFileSync(path, "utf8")).toContain("An hour's work.");
  const signing = editor(SIGN);
  expect((await vetOffline(project, args, signing)).status).toBe(0);
  expect(readdirSync(signing.env.TMPDIR)).toEqual(["editor.cjs"]);
});

function rewritten(change: (text: string) => string) {
  const files = Object.entries(standardStore(exempted)).map(([path, text]) => [path, change(text)]);
  return vettedProject({}, { files: Object.fromEntries(files) });
}

test("an edit keeps a byte order mark and Windows line ends; fmt changes the line ends", async () => {
  const forWindows = (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
  const [windows, plain] = [rewritten(forWindows), vettedProject(exempted)];
  for (const project of [windows, plain]) await vetOffline(project, ["add-exemption", "leaf", "1.0.0"]);
  expect(Object.values(storeTexts(windows))).toEqual(Object.values(storeTexts(plain)).map(forWindows));
  await vetOffline(windows, ["fmt"]);
  expect(storeTexts(windows).config).toBe(`\uFEFF${storeTexts(plain).config}`);
});

test("comments go only from a file that has to change, and each is quoted", async () => {
  const project = rewritten((text) => `${text.replace('"1.2.0"', '"1.2.0" # ticket 12\nnotes = "#1"')}# Ask Ann.\n`);
  const { audits } = storeTexts(project);
  const { stderr } = await vetOffline(project, ["add-exemption", "leaf", "1.0.0"]);
  expect(stderr).toMatch(/config.toml were dropped.*# ticket 12.*also dropped: # Ask Ann/s);
  expect(stderr).not.toMatch(/audits.toml|dropped: #1/);
  expect(storeTexts(project).audits).toBe(audits);
});

test("what another program writes meanwhile is not overwritten", async () => {
  const project = vettedProject({});
  const meddle = editor(`${SIGN}; fs.appendFileSync("supply-chain/config.toml", "[policy.app]\\n")`);
  const { status, stderr } = await vetOffline(project, ["certify", "leaf", "1.2.0", "--who", "Ann"], meddle);
  expect([status, stderr]).toEqual([255, expect.stringContaining("another program changed")]);
  expect(storeOf(project).config.policy).toEqual({ app: {} });
});

test.concurrent.each([
  [["certify", "lef", "1.2.0", ...SIGNED], "did you mean 'leaf'?"],
  [["certify", "leaf", ...SIGNED], "cannot tell what to certify"],
  [["certify", "leaf", "9.0.0", ...SIGNED], "pass --criteria"],
  [["add-exemption", "leaf", "1.2.0", "--criteria", "fine"], "no criterion named 'fine'"],
  [["record-violation", "other", "*", "--who", "Ann"], "--force"],
  [["trust", "leaf"], "needs today's data"],
])("%j changes nothing", async (args, message) => {
  const project = vettedProject(exempted);
  const before = storeTexts(project);
  expect(await vetOffline(project, args)).toMatchObject({ status: 255, stderr: expect.stringContaining(message) });
  expect(storeTexts(project)).toEqual(before);
});

test.concurrent.each([
  [
    [],
    [
      {
        who: ["Bo", "Ann"],
        criteria: DEPLOY,
        delta: `1.2.0 -> 1.2.0@git:${COMMIT}`,
        importable: false,
        notes: "old\nnew",
      },
    ],
  ],
  [["--no-collapse"], [expect.objectContaining({ who: "Bo" }), expect.objectContaining({ who: "Ann" })]],
])("an audit from one commit to the next, with %j", async (flags, expected) => {
  const earlier = `1.2.0@git:${"0".repeat(40)}`;
  const store = {
    config: { ...exempted.config, policy: { leaf: { "audit-as-crates-io": true } } },
    audits: {
      audits: {
        leaf: [{ who: "Bo", criteria: DEPLOY, delta: `1.2.0 -> ${earlier}`, importable: false, notes: "old" }],
      },
    },
  };
  const crates = [{ name: "leaf", version: "1.2.0", source: GIT_SOURCE }];
  const project = vettedProject(store, { root: { dependencies: { leaf: { git: GIT_URL } } }, crates });
  await vetOffline(project, ["certify", "leaf", earlier, `1.2.0@git:${COMMIT}`, "--notes", "new", ...SIGNED, ...flags]);
  expect(storeOf(project).audits.audits.leaf).toEqual(expected);
});

test("add-exemption and record-violation use the default criteria", async () => {
  const project = vettedProject({ config: { "default-criteria": RUN } });
  const added = await vetOffline(project, [
    "add-exemption",
    "leaf",
    "1.2.0",
    "--no-suggest",
    "--output-format",
    "json",
  ]);
  await vetOffline(project, ["record-violation", "other", ">=1,<2", "--force", "--who", "Ann", "--notes", "Bad."]);
  const { config, audits } = storeOf(project);
  expect(JSON.parse(added.stdout)).toEqual({ changed_files: ["config.toml"] });
  expect(config.exemptions.leaf).toEqual([{ version: "1.2.0", criteria: RUN, suggest: false }]);
  expect(audits.audits.other).toEqual([{ who: "Ann", criteria: RUN, violation: ">=1, <2", notes: "Bad." }]);
});

test("prune narrows and removes exemptions and unshared audits, but keeps every violation", async () => {
  const exemptions = {
    gone: [{ version: "1.0.0", criteria: RUN }],
    leaf: [{ version: "1.2.0", criteria: DEPLOY, notes: "Why." }],
  };
  const kept = [
    { criteria: RUN, version: "0.2.0" },
    { criteria: RUN, violation: "^9", importable: false },
  ];
  const store = {
    config: { exemptions, policy: { app: { criteria: RUN } } },
    audits: { audits: { leaf: [{ criteria: RUN, version: "0.1.0", importable: false }, ...kept] } },
  };
  const project = vettedProject(store);
  await vetOffline(project, ["prune", "--no-exemptions", "--no-audits"]);
  expect(storeOf(project)).toMatchObject(store);
  await vetOffline(project, ["prune"]);
  expect(storeOf(project).config.exemptions).toEqual({ leaf: [{ version: "1.2.0", criteria: RUN, notes: "Why." }] });
  expect(storeOf(project).audits.audits.leaf).toEqual(kept);
});

test("prune keeps the entries of a crate that a filter hides", async () => {
  const project = vettedProject(exempted);
  await vetOffline(project, ["prune", "--filter-graph", "exclude(name(leaf))"]);
  expect(storeOf(project).config.exemptions).toEqual(exempted.config.exemptions);
});

test("regenerated exemptions start at the oldest version that audits lead on from", async () => {
  const project = vettedProject({ audits: { audits: { leaf: [{ criteria: DEPLOY, delta: "1.0.0 -> 1.2.0" }] } } });
  await vetOffline(project, ["regenerate", "exemptions"]);
  expect(storeOf(project).config.exemptions.leaf).toEqual([{ version: "1.0.0", criteria: DEPLOY }]);
});

test("an exemption that is kept out of suggestions is not widened, but joined by another", async () => {
  const quiet = { version: "1.2.0", criteria: RUN, suggest: false };
  const project = vettedProject({ config: { exemptions: { leaf: [quiet] } } });
  await vetOffline(project, ["regenerate", "exemptions"]);
  expect(storeOf(project).config.exemptions.leaf).toEqual([{ version: "1.2.0", criteria: DEPLOY }, quiet]);
});
