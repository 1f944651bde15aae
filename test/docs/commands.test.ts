import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { commitAll, exampleProject } from "../support/example.ts";
import { DENY, runProgram } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";
import { PAGES } from "./pages.ts";

// The example has findings, so a verdict counts as success. A run that could not be completed does not.
const PRELUDE = `set -e -o pipefail
deny() {
  local status=0
  "$NODE" "$DENY" "$@" || status=$?
  case " $* " in
    " audit "*) (( status <= 1 )) ;;
    " about "* | " vet "*) (( status == 0 )) ;;
    *" check "* | *" fix "*) (( status < 32 )) ;;
    *) (( status == 0 )) ;;
  esac || { echo "exit code $status from: deny $*" >&2; return 1; }
}
`;

/** The example as a reader's own project would be: cloned, and with the advisories already fetched. */
function readersProject() {
  const project = exampleProject();
  commitAll(project.directory);
  execFileSync("git", ["update-ref", "refs/remotes/origin/main", "HEAD"], { cwd: project.directory });
  for (const folder of ["advisory-dbs/advisory-db-3157b0e258782691", "advisory-db"]) {
    const database = join(project.env.CARGO_HOME, folder);
    cpSync(join(project.directory, "advisory-db"), database, { recursive: true });
    commitAll(database);
    writeFiles(database, { ".git/FETCH_HEAD": "" });
  }
  return project;
}

const scripts = PAGES.map(({ path, blocks }) => ({
  path,
  script: blocks.flatMap(({ language, remark, text }) => (language === "sh" && !remark ? text : [])).join(""),
})).filter(({ script }) => script);

it.skipIf(process.platform === "win32").each(scripts)("runs the commands of $path", async ({ script }) => {
  const env = { NODE: process.execPath, DENY, CARGO_NET_OFFLINE: "true" };
  const { status, stderr } = await runProgram("bash", ["-c", PRELUDE + script], readersProject(), { env });
  expect(status, stderr.slice(-1500)).toBe(0);
});
