import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { renderDiagnostic } from "../../src/report/human/diagnostic.ts";
import { PLAIN } from "../../src/report/terminal/styles.ts";
import { widthOf } from "../../src/report/terminal/width.ts";
import { wrap } from "../../src/report/terminal/wrap.ts";
import { commitAll } from "../support/example.ts";
import { git } from "../support/git-server.ts";
import { makeProject, projectFiles } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

const names = (stem: string, count: number) => Array.from({ length: count }, (_, index) => `${stem}${index}`);
const needing = (list: string[], version = "1") => Object.fromEntries(list.map((name) => [name, version]));
const bans = async (project, args: string[] = [], env = {}) =>
  (await deny(project, ["--frozen", "check", "bans", ...args], { env })).stderr;
const unusedSkips = (count: number) =>
  makeProject({
    root: { dependencies: needing(["bad", "worse"]) },
    crates: [{ name: "bad" }, { name: "worse" }],
    policy: `[bans]\ndeny = ["bad", "worse"]\nskip = ${JSON.stringify(names("a-crate-with-quite-a-long-name-", count))}`,
  });

describe("warnings", () => {
  it("are whole up to five, and a line each from six", async () => {
    expect((await bans(unusedSkips(5))).match(/= help: remove it/g)).toHaveLength(5);
    const text = await bans(unusedSkips(6));
    expect(text).toMatch(/^warning\[unmatched-skip\]: 6 findings\n(?: {2}.*name-\d.* \(deny\.toml:3\)\n){6}\(6 warn/);
    expect(text).not.toContain("= help: remove it");
  });

  it("keep their places in a run over all workspaces", async () => {
    expect(await bans(unusedSkips(6), ["--all-workspaces"])).toContain("(in the top workspace) (deny.toml:3)\n");
  });

  it("leave two errors whole and last within 100 lines of 80 columns, unless --full is given", async () => {
    const project = unusedSkips(60);
    const [brief, full] = await Promise.all([[], ["--full"]].map((args) => bans(project, args, { COLUMNS: "80" })));
    expect(brief.split("\n").length).toBeLessThan(100);
    expect(`${brief}${full}`.split("\n").filter((line) => widthOf(line) > 80)).toEqual([]);
    expect(full.match(/^warning\[/gm)).toHaveLength(60);
    expect(brief.slice(brief.indexOf("error["))).toBe(full.slice(full.indexOf("error[")));
  });

  it("group duplicates under what holds the older versions", async () => {
    const twice = (name: string, needs: string[] = []) =>
      ["1", "2"].map((major) => ({ name, version: `${major}.0.0`, dependencies: needing(needs, major) }));
    const project = makeProject({
      root: { dependencies: { old: "1", stale: "1", ...needing(["win", "win-sys", "log", "hex", "hex-lit"], "2") } },
      crates: [
        { name: "old", dependencies: needing(["win-sys", "win"]) },
        { name: "stale", dependencies: needing(["log", "hex", "hex-lit"]) },
        ...twice("win", ["win-targets"]),
        ...twice("win-sys", ["win-targets"]),
        ...twice("win-targets", ["win_gnu", "win_msvc"]),
        ...twice("log", ["value"]),
        ...["win_gnu", "win_msvc", "value", "hex", "hex-lit"].flatMap((name) => twice(name)),
      ],
      policy: "",
    });
    expect((await bans(project)).split("\n").slice(0, 3)).toEqual([
      "warning[duplicate]: 9 crates, by what holds the older versions",
      "  stale: hex (1.0.0, 2.0.0); hex-lit (1.0.0, 2.0.0); log (1.0.0, 2.0.0) with value",
      expect.stringMatching(
        /^ {2}old: win(?:-sys)? \(1.0.0, 2.0.0\) with win(?:-sys)?, win-targets, win_gnu, win_msvc$/,
      ),
    ]);
  });
});

describe("under --since", () => {
  const spec = (dependencies: object, crates: object[], banned: string[]) => ({
    root: { dependencies: { ...needing(names("old", 10)), ...dependencies } },
    crates: [...names("old", 10).map((name) => ({ name })), ...crates],
    policy: `[bans]\ndeny = ${JSON.stringify([...names("old", 10), ...banned])}`,
  });
  const one = [{ bad: "1" }, [{ name: "bad" }]] as const;

  it.each([
    [spec({}, [], ["bad"]), spec(...one, ["bad"]), "bad 1.0.0 has entered the graph, for app"],
    [
      spec({ bad: "0.9" }, [{ name: "bad", version: "0.9.0" }], ["bad@1.0.0"]),
      spec(...one, ["bad@1.0.0"]),
      "bad 1.0.0 has entered the graph, for app; the revision had 0.9.0",
    ],
    [spec(...one, []), spec(...one, ["bad"]), "the revision had bad 1.0.0 too, so a change to the policy"],
  ])("old findings are a count, and a new one says why it is new (%#)", async (before, after, reason) => {
    const project = makeProject(before);
    commitAll(project.directory);
    writeFiles(project.directory, projectFiles(after));
    const text = await bans(project, ["--since", "main"]);
    expect(text).toMatch(/^old: 10 errors already there at main \(--full shows them\)\n\nerror\[banned\]/);
    expect(text).toContain(`= new: ${reason}`);
    expect(text).not.toContain("old0 ");
  });

  it("new duplicates say why they are new in short, too", async () => {
    const list = names("twin", 6);
    const root = { dependencies: needing(list, "2") };
    const crates = list.map((name) => ({ name, version: "2.0.0" }));
    const project = makeProject({ root, crates, policy: "" });
    commitAll(project.directory);
    const older = [{ name: "stale", dependencies: needing(list) }, ...list.map((name) => ({ name }))];
    const dependencies = { ...root.dependencies, stale: "1" };
    writeFiles(project.directory, projectFiles({ root: { dependencies }, crates: [...crates, ...older], policy: "" }));
    expect(await bans(project, ["--since", "main"])).toContain(
      "stale: twin0 (1.0.0, 2.0.0) (new: twin0 1.0.0 has entered the graph, for stale",
    );
  });
});

describe("wrapping", () => {
  it("keeps every word, fits what can fit, and starts no line with a workflow command", () => {
    const words = fc.array(fc.constantFrom("a", "日本語", "::error::x", "→", "long-word", "x".repeat(50)), {
      maxLength: 60,
    });
    fc.assert(
      fc.property(words, fc.integer({ min: 20, max: 100 }), (list, width) => {
        const text = ["start", ...list].join(" ");
        const lines = wrap(text, width);
        expect(lines.join(" ")).toBe(text);
        expect(lines.filter((line) => line.startsWith("::"))).toEqual([]);
        expect(lines.filter((line) => widthOf(line) > width && /[^→] (?!::)/.test(line))).toEqual([]);
      }),
      { seed: 1 },
    );
  });
});

it("marks a place inside an archive", () => {
  const file = { path: join("/", "cache", "paint-1.0.0.crate", "Cargo.toml"), text: "license = 1" };
  const labels = [{ place: { file, span: { start: 0, end: 7 } }, message: "" }];
  expect(renderDiagnostic({ severity: "error", message: "m", labels }, { styles: PLAIN, cwd: "/other" })).toContain(
    `--> Cargo.toml:1:1 inside the archive ${join("/", "cache", "paint-1.0.0.crate")}\n`,
  );
});

it("names a staged file where it can be opened, also from a member", async () => {
  const project = makeProject({ members: [{ name: "one" }], policy: '[bans]\ndeny = ["one"]' });
  git(project.directory, "init");
  git(project.directory, "add", "--all");
  const { stderr } = await deny(project, ["--frozen", "check", "bans", "--staged"], { cwd: "one" });
  expect(stderr).toContain(`--> ${join("..", "deny.toml")}:2:`);
});
