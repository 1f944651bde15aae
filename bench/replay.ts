import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { DENY } from "../test/support/run.ts";
import { removeScratch, scratch, writeFiles } from "../test/support/scratch.ts";

const program = new Command("npm run replay --")
  .description(
    "Runs the review check on the newest commits that change a repository's lockfile, each against its first parent " +
      "and with the clock at its time. The repository's own policy and audits play no part, and it is only read.",
  )
  .argument("<repositories...>", "local git repositories, bare or not")
  .option("--commits <number>", "of each repository", "25")
  .option("--skip <number>", "pass over this many newer ones first", "0")
  .option("--directory <path>", "of the workspace within the repository", ".")
  .option("--without-git", "pass over commits whose lockfile, or whose parent's, has a crate from git")
  .parse();
const options = program.opts();

const CLOCK = `const [Real, shift] = [Date, process.env.REPLAY_TIME - Date.now()];
globalThis.Date = class extends Real {
  constructor(...given) { given.length > 0 ? super(...given) : super(Real.now() + shift); }
  static now() { return Real.now() + shift; }
};`;
const setup = scratch({ "clock.cjs": CLOCK, "deny.toml": '[vet]\nstore-path = "no-such-store"\n' });
const lockfile = join(options.directory, "Cargo.lock").replaceAll("\\", "/");

const git = (cwd: string, ...args: string[]) =>
  execFileSync("git", args, { cwd, encoding: "utf8", maxBuffer: 1 << 28, stdio: ["ignore", "pipe", "ignore"] });

function* commitsOf(clone: string) {
  const log = git(clone, "log", "--first-parent", "--diff-filter=M", "--no-patch", "--format=%H %ct", "--", lockfile);
  for (const line of log.trim().split("\n")) {
    const [id = "", seconds] = line.split(" ");
    const usesGit = (revision: string) => git(clone, "show", `${revision}:${lockfile}`).includes('source = "git+');
    if (!options.withoutGit || !(usesGit(id) || usesGit(`${id}^`))) yield { id, time: Number(seconds) * 1000 };
  }
}

/** The work tree gets a repository of its own with only the parent's lockfile, which is far quicker to read. */
function checkOut(clone: string, work: string, id: string) {
  writeFiles(work, { [lockfile]: git(clone, "show", `${id}^:${lockfile}`) });
  git(work, "add", "--force", lockfile);
  git(work, "-c", "user.name=replay", "-c", "user.email=replay@example.invalid", "commit", "--allow-empty", "-m", id);
  // A mirror may lack its largest files. Git then complains, but checks out the rest.
  spawnSync("git", [`--work-tree=${work}`, "checkout", "--force", "--quiet", id], { cwd: clone });
  return readFileSync(join(work, lockfile), "utf8") === git(clone, "show", `${id}:${lockfile}`);
}

/** Gives the worst outcome, and a line for each finding or failure. */
function judge(clone: string, work: string, { id, time }: { id: string; time: number }) {
  if (!checkOut(clone, work, id)) return { outcome: "not run", lines: ["cannot check it out"] } as const;
  const flags = ["--locked", "--format=json", `--config=${join(setup, "deny.toml")}`];
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--require", join(setup, "clock.cjs"), DENY, ...flags, "check", "review", "--since=HEAD"],
    {
      cwd: join(work, options.directory),
      env: { ...process.env, REPLAY_TIME: String(time) },
      encoding: "utf8",
      maxBuffer: 1 << 28,
    },
  );
  const records = stderr.split("\n").flatMap((line) => (line.startsWith("{") ? JSON.parse(line) : []));
  if (status !== 0 && status !== 32) {
    return { outcome: "not run", lines: [records.at(-1)?.fields.message ?? stderr] } as const;
  }
  const findings = records.filter(({ type }) => type === "diagnostic").map(({ fields }) => fields);
  const lines = findings.flatMap(({ severity, code, message, labels = [], notes = [] }) => [
    `${severity}[${code}] ${message}`,
    ...labels.slice(1).map((label: Record<string, string>) => `  ${label.message}: ${label.span}`),
    ...notes.slice(0, -1).map((note: string) => `  ${note}`),
  ]);
  return { outcome: status === 32 ? "error" : findings.length > 0 ? "warning" : "clean", lines } as const;
}

const total = { commits: 0, clean: 0, warning: 0, error: 0, "not run": 0 };
try {
  for (const repository of program.args) {
    const [clone, work] = [scratch(), scratch()];
    git(work, "init");
    git(clone, "clone", "--quiet", "--shared", "--no-checkout", resolve(repository), ".");
    git(clone, "sparse-checkout", "set", "--no-cone", "*.toml", "*.lock", "*.rs", ".cargo/");
    const counts = { commits: 0, clean: 0, warning: 0, error: 0, "not run": 0 };
    let toSkip = Number(options.skip);
    for (const commit of commitsOf(clone)) {
      if (toSkip-- > 0) continue;
      const { outcome, lines } = judge(clone, work, commit);
      for (const each of [counts, total]) for (const key of ["commits", outcome] as const) each[key]++;
      const day = new Date(commit.time).toISOString().slice(0, 10);
      if (lines.length > 0) console.log([`${repository} ${commit.id.slice(0, 10)} ${day}`, ...lines].join("\n    "));
      if (counts.commits === Number(options.commits)) break;
    }
    console.log(repository, JSON.stringify(counts));
  }
  console.log("total", JSON.stringify(total));
} finally {
  removeScratch();
}
