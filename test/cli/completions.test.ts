import { expect, it } from "vitest";
import { projectAt } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

const outsideAnyWorkspace = projectAt(scratch());

it.each(["bash", "zsh", "fish", "powershell"])(
  "offers in %s each flag that the help lists, and no hidden one",
  async (shell) => {
    const help = await deny(outsideAnyWorkspace, ["check", "--help"]);
    const flags = [...help.stdout.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm)].map(([, name]) => name);
    const { status, stdout } = await deny(outsideAnyWorkspace, ["completions", shell]);
    expect(status).toBe(0);
    expect(flags.length).toBeGreaterThan(20);
    expect(flags.filter((name) => !stdout.includes(name))).toEqual([]);
    expect(stdout).not.toContain("allow-git-index");
  },
);

it("names the shells when it is given another", async () => {
  const { status, stderr } = await deny(outsideAnyWorkspace, ["completions", "csh"]);
  expect(status).toBe(64);
  expect(stderr).toContain("bash, zsh, fish, powershell");
});
