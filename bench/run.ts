import { execFileSync, spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command, Option } from "commander";
import { DENY } from "../test/support/run.ts";
import { removeScratch, scratch } from "../test/support/scratch.ts";
import { type Invocation, median, peakMebibytes, time } from "./measure.ts";
import { generatedFiles, SHAPES } from "./workspaces.ts";

/** Where both tools look for the default advisory database. */
const DATABASE = "advisory-dbs/advisory-db-3157b0e258782691";

const program = new Command("npm run bench --")
  .description("Times `deny --frozen check` as a whole process, in turns with cargo-deny if that is installed.")
  .argument(
    "[directories...]",
    "your own workspaces, with their crates and advisories fetched; default: a generated one",
  )
  .addOption(new Option("--shape <shape>", "of the generated workspace").choices(Object.keys(SHAPES)).default("crates"))
  .option("--size <numbers>", "of the generated workspaces, separated by commas", "1000")
  .option("--runs <number>", "timed runs of each tool, after one to warm the caches", "5")
  .option("--first", "empty our cache before each run")
  .option("--no-peer", "leave cargo-deny out")
  .option("--peer-program <path>", "time this in place of cargo-deny, such as release/deny-linux-x64")
  .parse();
const options = program.opts();
const peerProgram = options.peerProgram ? resolve(process.env.INIT_CWD ?? ".", options.peerProgram) : "cargo-deny";
const hasPeer = options.peer && spawnSync(peerProgram, ["--version"]).status === 0;

function generated(size: number) {
  const cwd = scratch(generatedFiles(options.shape, size));
  const CARGO_HOME = scratch();
  const database = join(CARGO_HOME, DATABASE);
  cpSync(join(cwd, "advisory-db"), database, { recursive: true });
  const identity = ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Advisories"]]) {
    execFileSync("git", [...identity, ...args], { cwd: database, stdio: "ignore" });
  }
  return { label: `${options.shape} ${size}`, cwd, variables: { CARGO_HOME } };
}

function compare({ label, cwd, variables }: { label: string; cwd: string; variables: object }) {
  const cache = scratch();
  const invocation = (command: string[]): Invocation => ({
    command: [...command, "--frozen", "check"],
    cwd,
    // Node.js reads the certificates at start-up, and few users set the variable.
    env: {
      ...process.env,
      ...variables,
      NODE_EXTRA_CA_CERTS: undefined,
      DENY_CACHE_DIR: options.first ? scratch() : cache,
    },
  });
  const tools = [[process.execPath, DENY], ...(hasPeer ? [[peerProgram]] : [])];
  const rounds = Array.from({ length: Number(options.runs) + 1 }, () =>
    tools.map((tool) => time(invocation(tool))),
  ).slice(1);
  const [ours, peer] = tools.map((tool, index) => ({
    seconds: Number(median(rounds.map((round) => round[index].seconds)).toFixed(3)),
    MiB: peakMebibytes(invocation(tool)),
    exit: rounds[0][index].status,
  }));
  if (ours.exit === 64 || (peer && peer.exit !== ours.exit)) {
    console.error(`${label}: the run failed or the verdicts differ, so its times mean nothing`);
    process.exitCode = 1;
  }
  const beside = peer && {
    "peer seconds": peer.seconds,
    "peer MiB": peer.MiB,
    faster: Number((peer.seconds / ours.seconds).toFixed(1)),
  };
  return [label, { ...ours, ...beside }];
}

try {
  const own = program.args.map((label) => ({ label, cwd: resolve(process.env.INIT_CWD ?? ".", label), variables: {} }));
  const workspaces = own.length > 0 ? own : options.size.split(",").map(Number).map(generated);
  console.table(Object.fromEntries(workspaces.map(compare)));
} finally {
  removeScratch();
}
