import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeProject } from "../support/project.ts";
import { DENY, deny, runProgram } from "../support/run.ts";

const LAST = "last week's output\n";

test.each([
  ...["human", "json", "sarif", "github", "gitlab", "html"].map((format) => `--frozen check --format ${format}`),
  "--frozen fix",
  "--frozen list",
  "--frozen why app",
  "--frozen sbom",
  "about generate --frozen",
  "vet --frozen",
  "vet --frozen --output-format json",
  "vet --frozen dump-graph",
  "vet --frozen aggregate absent.txt",
  "vet --frozen aggregate absent.txt --output-format json",
])("`deny %s` leaves its output file alone when it fails", async (command) => {
  const project = makeProject({ policy: "", files: { "Cargo.lock": "[[package", "out/file": LAST } });
  const { status, stdout, stderr } = await deny(project, [...command.split(" "), "--output-file", "out/file"]);
  expect(status).not.toBe(0);
  expect(stdout + stderr).toMatch(/Cargo.lock|absent.txt/);
  expect(readdirSync(join(project.directory, "out"))).toEqual(["file"]);
  expect(readFileSync(join(project.directory, "out/file"), "utf8")).toBe(LAST);
});

test("vet's error in JSON goes to an output file that does not exist yet", async () => {
  const project = makeProject();
  await deny(project, ["vet", "--frozen", "--output-format", "json", "--output-file", "out"]);
  expect(JSON.parse(readFileSync(join(project.directory, "out"), "utf8")).error.message).toContain("no store");
});

test.skipIf(process.platform === "win32")(
  "/dev/stdout does not replace the file that the shell appends to",
  async () => {
    const project = makeProject({ files: { log: LAST } });
    const script = '"$0" "$1" --frozen list --output-file /dev/stdout >> log';
    await runProgram("sh", ["-c", script, process.execPath, DENY], project);
    expect(readFileSync(join(project.directory, "log"), "utf8")).toMatch(/^last week.*MIT/s);
  },
);

test.skipIf(process.platform === "win32")("about init writes both files or neither", async () => {
  const project = makeProject();
  symlinkSync("elsewhere", join(project.directory, "about.hbs"));
  const before = readdirSync(project.directory);
  expect((await deny(project, ["about", "init"])).stderr).toContain("about.hbs is a link");
  expect(readdirSync(project.directory)).toEqual(before);
});

test("fix keeps a policy in Windows-1252", async () => {
  const policy = (allowed: string) => Buffer.from(`# café\r\n[licenses]\r\nallow = [${allowed}]\r\n`, "latin1");
  const project = makeProject({ files: { "deny.toml": policy('"MIT", "Zlib"') } });
  await deny(project, ["--frozen", "fix", "licenses"]);
  expect(readFileSync(join(project.directory, "deny.toml"))).toEqual(policy('"MIT"'));
});
