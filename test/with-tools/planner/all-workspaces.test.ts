import { expect, it } from "vitest";
import { projectFiles, type TestProject } from "../../support/project.ts";
import { deny } from "../../support/run.ts";
import { severalWorkspaces, using } from "../../support/several-workspaces.ts";
import { read, release } from "./support.ts";

function behind(name: string, crate: string) {
  const spec = using(name, [crate], { crates: [release(`${crate}@1.0.0`)] });
  const files = { "Cargo.lock": projectFiles(spec)["Cargo.lock"] };
  return { ...spec, crates: [release(`${crate}@1.0.0`), release(`${crate}@1.1.0`)], files };
}

const repository = () =>
  severalWorkspaces(
    { a: behind("a", "leaky"), b: behind("b", "leaky"), c: behind("c", "plain") },
    { "deny.toml": '[workspaces]\n[licenses]\nallow = ["MIT"]\n' },
    [{ package: "leaky", patched: [">=1.1.0"] }],
  );
const moved = (project: TestProject) =>
  ["a", "b", "c"].filter((name) => read(project, `${name}/Cargo.lock`).includes('"1.1.0"'));

it("fixes each workspace that is affected, and a dry run foretells the verdict", async () => {
  const project = repository();
  const dry = await deny(project, ["--offline", "fix", "--dry-run"]);
  expect([dry.status, dry.stdout.match(/^\+\+\+ .*/gm)?.length, moved(project)], dry.stderr).toEqual([0, 2, []]);
  expect([(await deny(project, ["--offline", "fix"])).status, moved(project)]).toEqual([0, ["a", "b"]]);
});

it("updates a named crate wherever it is locked, and then all", async () => {
  const project = repository();
  expect([(await deny(project, ["--offline", "update", "plain"])).status, moved(project)]).toEqual([1, ["c"]]);
  expect((await deny(project, ["--offline", "update", "absent"])).stderr).toContain("no lockfile has absent");
  const { status } = await deny(project, ["--offline", "update", "--summary", "update.md"]);
  expect([status, moved(project)]).toEqual([0, ["a", "b", "c"]]);
  expect(read(project, "update.md")).toMatch(/in the workspace a\n\n1 crate updated.*in the workspace c\n\n0 crates/s);
});
