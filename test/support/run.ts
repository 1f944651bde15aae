import { spawn } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runInHost } from "./command-hosts.ts";
import type { TestProject } from "./project.ts";

export const DENY = fileURLToPath(new URL("../../bin/deny.js", import.meta.url));

export interface RunOptions {
  /** Relative to the project. */
  cwd?: string;
  /** An undefined value removes the variable. */
  env?: Record<string, string | undefined>;
  input?: string | Uint8Array;
  /** Starts a process for this run alone, for tests of how one starts or ends. */
  ownProcess?: boolean;
}

export interface Ran {
  status: number | null;
  stdout: string;
  stderr: string;
}

const AMBIENT =
  /^(?:CARGO_|DENY_|GITHUB_|CI$|GITLAB_CI$|TF_BUILD$|JENKINS_URL$|RUSTFLAGS$|COLUMNS$|NO_COLOR$|FORCE_COLOR$|NODE_EXTRA_CA_CERTS$|SOURCE_DATE_EPOCH$|(?:https?|all|no)_proxy$)/i;

/** The test's environment without the settings that would change what the command does. */
export function environmentOf(project: TestProject, extra: RunOptions["env"] = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !AMBIENT.test(name));
  return { ...Object.fromEntries(inherited), ...project.env, ...extra };
}

/** Runs any program in a project. It does not block, so a server in the test can answer it. */
export function runProgram(program: string, args: string[], project: TestProject, options: RunOptions = {}) {
  const child = spawn(program, args, {
    cwd: join(project.directory, options.cwd ?? "."),
    env: environmentOf(project, options.env),
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  child.stdin.on("error", () => {}).end(options.input);
  return new Promise<Ran>((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
}

/** Runs the built command with exactly these arguments. */
export async function deny(project: TestProject, args: string[], options: RunOptions = {}) {
  const cwd = join(project.directory, options.cwd ?? ".");
  const ran: Ran = needsOwnProcess(project, options)
    ? await runProgram(process.execPath, [DENY, ...args], project, options)
    : await runInHost(DENY, { args, cwd, env: environmentOf(project, options.env) });
  recordCodes(ran.stderr);
  return ran;
}

/** Node.js reads these variables only when it starts. */
const READ_AT_START = /^(?:NODE_|UV_|SSL_|OPENSSL_|LC_|LANG$|TZ$)/;

function needsOwnProcess(project: TestProject, { ownProcess, input, env }: RunOptions) {
  if (ownProcess || input !== undefined || process.env.TEST_OWN_PROCESSES) return true;
  return Object.keys({ ...project.env, ...env }).some((name) => READ_AT_START.test(name));
}

/** Notes the codes that were raised, for the test that every code is. */
function recordCodes(stderr: string) {
  const codes = [...stderr.matchAll(/^\{"fields":\{.*?"code":"([a-z0-9-]+)"|^[a-z]+\[([a-z0-9-]+)\]/gm)].map(
    (match) => match[1] ?? match[2],
  );
  if (process.env.RAISED_CODES && codes.length > 0)
    appendFileSync(process.env.RAISED_CODES, `${[...new Set(codes)].join("\n")}\n`);
}

export interface GraphNode {
  Krate?: { name: string; version: string; kind?: string };
  Feature?: { crate_name: string; name: string };
  parents?: GraphNode[];
  repeat?: boolean;
}

export interface JsonDiagnostic {
  code?: string;
  severity: string;
  message: string;
  graphs?: GraphNode[];
  labels?: { line: number; column: number; message: string; span: string }[];
  notes?: string[];
  advisory?: { id: string };
}

export const cratesOf = ({ graphs = [] }: JsonDiagnostic) =>
  graphs.map(({ Krate }) => `${Krate?.name}@${Krate?.version}`);

/** Adds the parsed diagnostics of a JSON run, and each as a line `SEVERITY CODE name@version...`. */
export function withDiagnostics(ran: Ran) {
  const records = ran.stderr.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : []));
  const diagnostics: JsonDiagnostic[] = records.filter(({ type }) => type === "diagnostic").map(({ fields }) => fields);
  const findings = diagnostics.map((found) =>
    [found.severity, found.code, ...cratesOf(found)].filter(Boolean).join(" "),
  );
  const logs: string[] = records.filter(({ type }) => type === "log").map(({ fields }) => fields.message);
  return { ...ran, diagnostics, findings, logs };
}

/** Runs `deny --frozen --format json check ARGS`. Add `-L debug` to see notes and helps. */
export async function check(project: TestProject, args: string[] = [], options: RunOptions = {}) {
  return withDiagnostics(await deny(project, ["--frozen", "--format", "json", "check", ...args], options));
}
