import { expect, test } from "vitest";
import { leakyProject } from "../../support/advisories.ts";
import { projectFiles } from "../../support/project.ts";
import { crateArchive, indexLine, indexPath, sha256 } from "../../support/project-registry.ts";
import { deny } from "../../support/run.ts";

test.each([
  [{ patched: [">=1.0.1"] }, ["1.0.1"], "fixed in >=1.0.1: run `deny fix`"],
  [{ patched: ["=1.0.1"] }, ["1.0.1", "1.0.2"], "fixed in =1.0.1: run `deny fix`"],
  [{ patched: [">=2"] }, ["2.0.0"], "change the requirement in app"],
  [{ unaffected: [">1.0.0"] }, ["1.0.1"], "another is unaffected, so run `deny fix`"],
  [{ unaffected: ["<1"] }, ["0.9.0"], "replace leaky"],
])("for %j and the releases %j, the help is to %s", async (versions, releases, help) => {
  const crates = ["1.0.0", ...releases].map((version) => ({ name: "leaky", version }));
  const files = {
    [`registry/index/${indexPath("leaky")}`]: crates
      .map((crate) => indexLine(crate, sha256(crateArchive(crate))))
      .join(""),
  };
  const project = leakyProject([{ package: "leaky", ...versions }], "", { files });
  expect((await deny(project, ["--frozen", "check", "advisories"])).stderr).toContain(help);
});

test.each([
  ["advisories", "", true],
  ["bans", 'bans.deny = ["leaky@1.0.0"]', true],
  ["bans", 'bans.deny = ["leaky"]', false],
])("the help of %s under '%s' names deny fix: %s", async (check, policy, isNamed) => {
  const locked = { root: { dependencies: { leaky: "1" } }, crates: [{ name: "leaky", yanked: true }] };
  const crates = [...locked.crates, { name: "leaky", version: "1.0.1" }];
  const files = { "Cargo.lock": projectFiles(locked)["Cargo.lock"] };
  const { stderr } = await deny(leakyProject([], "", { crates, policy, files }), ["--frozen", "check", check]);
  const [help] = /help: .*/.exec(stderr) ?? [];
  expect(help?.includes("`deny fix`")).toBe(isNamed);
});
