import { expect, test } from "vitest";
import { advisoryProject } from "../support/advisories.ts";
import { deny } from "../support/run.ts";

const spec = {
  members: [
    { name: "core", dependencies: { http: "1" } },
    { name: "tool", dependencies: { socket: "1" } },
  ],
  crates: [
    { name: "http", dependencies: { socket: "1" } },
    { name: "socket", license: "GPL-3.0-only" },
  ],
};

async function pathsIn(check: string, policy: string) {
  const project = advisoryProject([{ package: "socket" }], { ...spec, policy });
  const { stderr } = await deny(project, ["--frozen", "-L", "error", "check", check]);
  return stderr.match(/\w+ →.*/g);
}

test.each([
  ["bans", 'bans.deny = [{ crate = "socket", members = ["core"] }]'],
  ["bans", 'bans.allow = ["core", "tool", "http", { crate = "socket", members = ["tool"] }]'],
  ["licenses", 'licenses.allow = ["MIT", { license = "GPL-3.0-only", members = ["tool"] }]'],
  ["advisories", 'advisories.ignore = [{ id = "RUSTSEC-2020-0001", members = ["tool"] }]'],
])("%s shows the path that breaks %s, not the shortest", async (check, policy) => {
  expect(await pathsIn(check, policy)).toEqual(["core → http v1.0.0 → socket v1.0.0"]);
});

test("a rule without a scope shows the shortest path first", async () => {
  expect(await pathsIn("bans", 'bans.deny = ["socket"]')).toEqual([
    "tool → socket v1.0.0",
    "core → http v1.0.0 → socket v1.0.0",
  ]);
});
