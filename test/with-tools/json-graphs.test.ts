import { expect, it } from "vitest";
import { makeProject } from "../support/project.ts";
import { check, runProgram, withDiagnostics } from "../support/run.ts";

const project = makeProject({
  members: [
    {
      name: "app",
      dependencies: { middle: "1", leaf: { version: "1", optional: true }, tool: { path: "../tool" } },
      dev: { middle: { version: "1", features: ["more"] }, bare: "1" },
      build: { bare: "1" },
      features: { default: ["extra"], extra: ["leaf/risky", "middle/extra"] },
    },
    { name: "tool", dependencies: { bare: "1" }, build: { leaf: "1" }, dev: { app: { path: "../app" } } },
  ],
  crates: [
    { name: "middle", dependencies: { leaf: "1" }, features: { default: [], more: [], extra: ["leaf/risky"] } },
    { name: "leaf", dependencies: { bare: "1" }, features: { default: ["risky"], risky: [] } },
    { name: "bare" },
  ],
  policy: `[bans]
deny = ["bare", "leaf", "middle"]
external-default-features = "warn"
features = [{ crate = "leaf", deny = ["risky"] }, { crate = "middle", allow = ["more"] }]`,
});

it("gives the inclusion graphs that cargo-deny gives, with and without feature nodes", async () => {
  const graphsOf = ({ diagnostics }) => diagnostics.map(({ code, graphs }) => JSON.stringify({ code, graphs })).sort();
  const theirs = withDiagnostics(await runProgram("cargo-deny", ["--frozen", "-f", "json", "check", "bans"], project));
  expect(theirs.diagnostics.length, theirs.stderr).toBeGreaterThan(5);
  expect(graphsOf(await check(project, ["bans"]))).toEqual(graphsOf(theirs));
});
