// The GitHub Action. Its inputs arrive as JSON and reach the command as arguments, never through a shell.
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { baseOfChange, Refusal } from "./action-base.js";
import { denyCall, toolCall, wordsOf } from "./action-command.js";

const INCOMPLETE = 64;
const REACH_FLAGS = ["--all-workspaces", "--one-workspace"];
const NEEDS_CHECK = "the input pull-request needs the command `check`";

const { DENY_ACTION_INPUTS, ...inherited } = process.env;
const inputs = JSON.parse(DENY_ACTION_INPUTS);
const secrets = mkdtempSync(join(inherited.RUNNER_TEMP ?? tmpdir(), "deny-action-"));

/** Adds the review to the checks that are named, or to all. */
function reviewing(words, base) {
  const at = words.indexOf("check") + 1;
  if (at === 0) throw new Refusal(NEEDS_CHECK);
  const namesChecks = words
    .slice(at)
    .some((word) => /^(advisories|bans?|licenses?|sources?|vet|review|all)$/.test(word));
  return words.toSpliced(at, 0, `--since=${base}`, "review", ...(namesChecks ? [] : ["all"]));
}

/** Gives the path, quoted for the shell that git starts. */
function saveSecret(name, text) {
  const path = join(secrets, name);
  writeFileSync(path, `${text.trim()}\n`, { mode: 0o600 });
  return `'${path.replaceAll("\\", "/").replaceAll("'", "'\\''")}'`;
}

/** Settings for this one run, so that the runner's own git configuration stays as it is. */
function httpsVariables() {
  if (!inputs.credentials) return {};
  const settings = [
    ["credential.helper", `store --file=${saveSecret("credentials", inputs.credentials)}`],
    ["url.https://github.com/.insteadOf", "ssh://git@github.com/"],
    ["url.https://github.com/.insteadOf", "git@github.com:"],
  ];
  const first = Number(inherited.GIT_CONFIG_COUNT ?? 0);
  const entries = settings.flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${first + index}`, key],
    [`GIT_CONFIG_VALUE_${first + index}`, value],
  ]);
  return { ...Object.fromEntries(entries), GIT_CONFIG_COUNT: String(first + settings.length) };
}

function sshVariables() {
  const { "ssh-key": key, "ssh-known-hosts": hosts } = inputs;
  const flags = [key && `-i ${saveSecret("key", key)}`, hosts && `-o UserKnownHostsFile=${saveSecret("hosts", hosts)}`];
  return key || hosts ? { GIT_SSH_COMMAND: ["ssh", ...flags].filter(Boolean).join(" ") } : {};
}

/** The check has given the verdict, and the summary does not change it. */
function summarise(run, base) {
  const file = join(mkdtempSync(join(inherited.RUNNER_TEMP ?? tmpdir(), "deny-diff-")), "diff.md");
  const reach = wordsOf(`${inputs.command} ${inputs["command-arguments"]}`).filter((word) =>
    REACH_FLAGS.includes(word),
  );
  run([...wordsOf(inputs.arguments), "diff", base, ...reach, "--format=markdown", `--output-file=${file}`]);
  if (!existsSync(file)) return;
  if (inherited.GITHUB_STEP_SUMMARY) appendFileSync(inherited.GITHUB_STEP_SUMMARY, `${readFileSync(file, "utf8")}\n`);
  if (inherited.GITHUB_OUTPUT) appendFileSync(inherited.GITHUB_OUTPUT, `diff-file=${file}\n`);
}

try {
  const usesGit = inputs["use-git-cli"] === "true" || inputs.credentials;
  const env = {
    CARGO_TERM_COLOR: inherited.NO_COLOR ? "never" : "always",
    ...inherited,
    ...httpsVariables(),
    ...sshVariables(),
    ...(inputs["crates-io-index"] && { DENY_CRATES_IO_INDEX: inputs["crates-io-index"] }),
    ...(usesGit && { CARGO_NET_GIT_FETCH_WITH_CLI: "true" }),
  };
  const deny = fileURLToPath(new URL("../bin/deny.js", import.meta.url));
  const start = ({ args, cwd }) =>
    spawnSync(process.execPath, [deny, ...args], { cwd, env, stdio: "inherit" }).status ?? INCOMPLETE;
  const run = (words) => start(denyCall(inputs, words));
  const words = wordsOf(`${inputs.arguments} ${inputs.command} ${inputs["command-arguments"]}`);
  const tool = toolCall(inputs);
  const judgesChange = inputs["pull-request"] === "true";
  if (tool && judgesChange) throw new Refusal(NEEDS_CHECK);
  const base = judgesChange ? baseOfChange(env) : undefined;
  process.exitCode = tool ? start(tool) : run(base ? reviewing(words, base) : words);
  if (base && process.exitCode !== INCOMPLETE) summarise(run, base);
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = INCOMPLETE;
} finally {
  rmSync(secrets, { recursive: true, force: true });
}
