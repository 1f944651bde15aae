import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { advisoryProject } from "../support/advisories.ts";
import { GHSA, recordFiles } from "../support/osv.ts";
import { projectFiles } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

it("fix moves to a version that both twins clear, and drops an ignore by alias", async () => {
  const members = [{ name: "app", dependencies: { leaky: "1" } }];
  const crates = ["1.0.0", "1.1.0", "1.2.0", "1.3.0"].map((version) => ({ name: "leaky", version }));
  const events = [{ introduced: "0" }, { fixed: "1.2.0" }, { introduced: "1.3.0" }];
  const feed = pathToFileURL(scratch(recordFiles([{ events }])));
  const project = advisoryProject([{ package: "leaky", patched: [">=1.1.0"], aliases: [GHSA] }], {
    members,
    crates,
    policy: `[advisories]\nosv-url = "${feed}"\nignore = ["${GHSA}"]\n`,
    files: { "Cargo.lock": projectFiles({ members, crates: crates.slice(0, 1) })["Cargo.lock"] },
  });
  const read = (name: string) => readFileSync(join(project.directory, name), "utf8");
  expect(await deny(project, ["--offline", "fix", "advisories"])).toMatchObject({ status: 0 });
  expect(read("Cargo.lock")).toContain('name = "leaky"\nversion = "1.2.0"');
  expect(read("deny.toml")).not.toContain(GHSA);
});
