// Sets `deny fix` and `deny update` beside `cargo update`, on a copy of each workspace, online:
//   npx tsx bench/updates.ts --advisory-db DIRECTORY [--only "deny fix"] WORKSPACE...
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compareLockfiles } from "../src/evidence/changes/compare-lockfiles.ts";
import { type Lockfile, parseLockfile } from "../src/project/cargo/lockfile.ts";

interface Fields {
  readonly severity?: string;
  readonly code?: string;
  readonly advisory?: { readonly id: string };
  readonly graphs?: readonly { readonly Krate?: { readonly name: string } }[];
}

const { values, positionals } = parseArgs({
  options: { "advisory-db": { type: "string" }, only: { type: "string", multiple: true }, logs: { type: "string" } },
  allowPositionals: true,
});
const deny = [process.execPath, fileURLToPath(new URL("../bin/deny.js", import.meta.url))];
const database = values["advisory-db"] === undefined ? [] : ["--advisory-db", resolve(values["advisory-db"])];
const COMMANDS = {
  "cargo update": ["cargo", "update"],
  "deny update": [...deny, "update", ...database],
  // This comes last, since it may edit the policy.
  "deny fix": [...deny, "fix", ...database],
};

function run([program = "", ...args]: readonly string[], cwd: string): string {
  return spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 }).stderr;
}

/** Lists the errors as `CODE ID CRATE`, without versions. */
function errorsIn(directory: string): string[] {
  const output = run([...deny, "--locked", "--format", "json", "check", ...database], directory);
  if (!output.includes('"type":"summary"')) throw new Error(`the check could not be completed: ${output.slice(-500)}`);
  return output
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line): Fields => JSON.parse(line).fields)
    .filter(({ severity }) => severity === "error")
    .map(({ code, advisory, graphs }) => `${code} ${advisory?.id ?? ""} ${graphs?.[0]?.Krate?.name}`);
}

function lockfileIn(directory: string): Lockfile {
  const path = join(directory, "Cargo.lock");
  return parseLockfile({ path, text: readFileSync(path, "utf8") });
}

const vulnerabilities = (errors: readonly string[]): string[] =>
  errors.filter((each) => each.startsWith("vulnerability"));

/** The shell's `times` gives the processor time of the command and of all that it starts. */
function timed(command: readonly string[], cwd: string): { log: string; seconds: number; processorSeconds: number } {
  const start = performance.now();
  const log = run(["sh", "-c", '"$@"; echo "exit code $?" >&2; times >&2', "sh", ...command], cwd);
  if (Number([...log.matchAll(/^exit code (\d+)$/gm)].at(-1)?.[1]) >= 64) throw new Error(log.slice(-500));
  const times = [...log.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  const processor = times.reduce((sum, [, minutes, seconds]) => sum + Number(minutes) * 60 + Number(seconds), 0);
  const rounded = (seconds: number): number => Number(seconds.toFixed(1));
  return { log, seconds: rounded((performance.now() - start) / 1000), processorSeconds: rounded(processor) };
}

for (const workspace of positionals) {
  const copy = mkdtempSync(join(tmpdir(), "deny-bench-"));
  try {
    cpSync(workspace, copy, { recursive: true });
    // A policy that has to be migrated first is migrated for all three.
    if (run([...deny, "--frozen", "check", "sources"], copy).includes("error[deprecated]")) {
      run([...deny, "--frozen", "fix", "sources"], copy);
    }
    const [before, lockfile] = [errorsIn(copy), lockfileIn(copy)];
    for (const [name, command] of Object.entries(COMMANDS).filter(([each]) => values.only?.includes(each) ?? true)) {
      writeFileSync(lockfile.file.path, lockfile.file.text);
      const { log, ...times } = timed(command, copy);
      if (values.logs) writeFileSync(join(values.logs, `${basename(workspace)} ${name}.log`), log);
      const moved = compareLockfiles(lockfile, lockfileIn(copy)).length;
      const after = moved > 0 ? errorsIn(copy) : before;
      const newErrors = after.filter((error) => !before.includes(error));
      const found = { vulnerabilities: vulnerabilities(before).length, left: vulnerabilities(after), newErrors };
      console.log(JSON.stringify({ workspace: basename(workspace), command: name, ...found, moved, ...times }));
    }
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
