import { expect, it } from "vitest";
import { makeProject } from "../support/project.ts";
import { check } from "../support/run.ts";

const recordsOf = (stderr: string) =>
  stderr
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

const project = makeProject({
  root: { build: { lib: "1" } },
  crates: [{ name: "lib", features: { default: ["risky"], risky: [] } }],
  policy: '[bans]\ndeny = ["lib"]\nfeatures = [{ crate = "lib", deny = ["risky"] }]',
});

it("writes one record a line to standard error, with sorted keys and the summary last", async () => {
  const { stdout, stderr, diagnostics } = await check(project, ["bans", "-A", "feature-banned"]);
  expect(stdout).toBe("");
  expect(Object.keys(diagnostics[0])).toEqual(["code", "graphs", "labels", "message", "notes", "severity"]);
  expect(diagnostics[0].labels[0]).toEqual({ column: 9, line: 2, message: expect.any(String), span: "lib" });
  expect(stderr).toContain(
    '"graphs":[{"Krate":{"name":"lib","version":"1.0.0"},"parents":[{"Krate":{"kind":"build","name":"app","version":"1.0.0"}}]}]',
  );
  expect(stderr.split("\n").at(-2)).toBe(
    '{"fields":{"bans":{"errors":1,"helps":0,"notes":1,"warnings":0}},"type":"summary"}',
  );
});

it("has feature nodes at every depth in a finding about a feature", async () => {
  const { diagnostics } = await check(project, ["bans", "--feature-depth", "0"]);
  const app = { Krate: { kind: "build", name: "app", version: "1.0.0" } };
  const feature = (name: string, parent: object) => ({ Feature: { crate_name: "lib", name }, parents: [parent] });
  expect(diagnostics.find(({ code }) => code === "feature-banned").graphs).toEqual([
    { Krate: { name: "lib", version: "1.0.0" }, parents: [feature("risky", feature("default", app))] },
  ]);
});

it("leaves out the graphs on request", async () => {
  const { diagnostics } = await check(project, ["bans", "--hide-inclusion-graph"]);
  expect(diagnostics.map((fields) => "graphs" in fields)).toEqual([false, false]);
});

it("keeps only the summary under --log-level off", async () => {
  expect(recordsOf((await check(project, ["bans", "-L", "off"])).stderr).map(({ type }) => type)).toEqual(["summary"]);
});

it("writes log lines as records", async () => {
  const [first] = recordsOf((await check(makeProject(), ["bans"])).stderr);
  expect(first).toEqual({
    fields: {
      level: "WARN",
      message: expect.stringContaining("deny.toml"),
      timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
    },
    type: "log",
  });
});

it("gives a bad policy's errors without graphs, then the reason for stopping, and no summary", async () => {
  const { status, stderr } = await check(makeProject({ policy: "[bans]\nwildcards = 1" }));
  const [diagnostic, log, ...rest] = recordsOf(stderr);
  expect(status).toBe(64);
  expect(diagnostic.fields).not.toHaveProperty("graphs");
  expect(log.fields.level).toBe("ERROR");
  expect(rest).toEqual([]);
});
