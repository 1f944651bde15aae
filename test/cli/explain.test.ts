import { describe, expect, it } from "vitest";
import { allCodes } from "../../src/checks/reference.ts";
import { projectAt } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

const explain = (...args: string[]) => deny(projectAt(scratch()), ["explain", ...args]);

describe.concurrent("outside any project", () => {
  it("lists every code", async () => {
    const { stdout } = await explain();
    expect(stdout.match(/(?<=^ {2})\S+/gm)).toEqual(allCodes().map(({ name }) => name));
  });

  it.each([
    ["duplicate", "duplicate (bans; warning by default, set by bans.multiple-versions)"],
    ["b:duplicate", "duplicate (bans;"],
    ["bans.skip-tree", "bans.skip-tree (list of package spec; [] by default)"],
    ["exclude-unpublished", "graph.exclude-unpublished (boolean; false by default)"],
    ["output", "Keys: feature-depth"],
  ])("describes %s", async (topic, text) => {
    expect(await explain(topic)).toMatchObject({ status: 0, stdout: expect.stringContaining(text) });
  });

  it("says of a code whether it means that something could not be checked", async () => {
    expect((await explain("index-failure")).stdout).toContain("something could not be checked");
    expect((await explain("yanked")).stdout).not.toContain("something could not be checked");
  });

  it("suggests the nearest name", async () => {
    expect(await explain("duplicat")).toMatchObject({ status: 64, stderr: expect.stringContaining("'duplicate'?") });
  });
});
