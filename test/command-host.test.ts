import { expect, test } from "vitest";
import { CHECK_EXAMPLE, exampleProject } from "./support/example.ts";
import { makeProject } from "./support/project.ts";
import { deny } from "./support/run.ts";

test("a reused process gives what a new one gives, whatever it ran before", async () => {
  const [example, other] = [exampleProject(), makeProject({ policy: 'bans.deny = ["app"]' })];
  const runs = [
    [example, CHECK_EXAMPLE, { env: { CARGO_TERM_COLOR: "always" } }],
    [other, ["--frozen", "check", "bans"], {}],
    [other, ["--no-such-flag"], {}],
    [example, CHECK_EXAMPLE, {}],
  ] as const;
  const outputs = new Set();
  for (const [project, args, options] of runs) {
    const reused = await deny(project, args, options);
    expect(reused).toEqual(await deny(project, args, { ...options, ownProcess: true }));
    outputs.add(reused.stderr);
  }
  expect(outputs.size).toBe(runs.length);
});
