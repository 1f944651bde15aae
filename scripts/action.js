// The GitHub Action. Its inputs arrive as JSON and reach the command as arguments, never through a shell.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const INCOMPLETE = 64;

const { DENY_ACTION_INPUTS, ...inherited } = process.env;
const inputs = JSON.parse(DENY_ACTION_INPUTS);
const secrets = mkdtempSync(join(inherited.RUNNER_TEMP ?? tmpdir(), "deny-action-"));

function commandLine() {
  const words = `${inputs.arguments} ${inputs.command} ${inputs["command-arguments"]}`.split(/\s+/).filter(Boolean);
  const choosesOutput = words.some((word) => /^(-f|--format|--output-file)/.test(word));
  const annotates = inputs.annotations === "true" && words.includes("check") && !choosesOutput;
  const flags = {
    "--log-level": inputs["log-level"],
    "--manifest-path": inputs["manifest-path"],
    "--format": annotates && "github",
  };
  return [...Object.entries(flags).flatMap(([flag, value]) => (value ? [`${flag}=${value}`] : [])), ...words];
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
  process.exitCode =
    spawnSync(process.execPath, [deny, ...commandLine()], { env, stdio: "inherit" }).status ?? INCOMPLETE;
} finally {
  rmSync(secrets, { recursive: true, force: true });
}
