import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commitAll } from "../support/example.ts";
import { makeProject } from "../support/project.ts";
import { seeds } from "../support/random.ts";
import { randomCase, writeCase } from "../support/random-project.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

const CHECK = ["--frozen", "check", "bans"];
const spec = {
  root: { dependencies: { used: "1", extra: { version: "1", optional: true } }, dev: { tester: "1" } },
  members: [{ name: "server", dependencies: { parser: "1" } }],
  crates: ["used", "extra", "tester", "parser"].map((name) => ({ name })),
  policy: "",
};
const gaps = async (project, args: string[] = [], cwd = ".") =>
  (await deny(project, [...CHECK, ...args], { cwd })).stderr.match(/^checked .*/gm) ?? [];
const summary = async (project, args: string[] = []) =>
  JSON.parse((await deny(project, ["--format", "json", ...CHECK, ...args])).stderr.trimEnd().split("\n").at(-1));

describe("crates and members", () => {
  const project = makeProject(spec);
  const LINES = [
    "checked 3 of 6 locked crates; for more, use --workspace --all-features",
    "checked 1 of 2 members, not server; for more, use --workspace",
  ];
  const COVERAGE = {
    crates: { checked: 3, total: 6, add: ["--workspace", "--all-features"], drop: [] },
    members: { checked: 1, total: 2, leftOut: ["server"], add: ["--workspace"], drop: [] },
    workspaces: { checked: 1, total: 1, leftOut: [], add: [], drop: [] },
  };

  it("are counted beside a summary that is unchanged", async () => {
    expect(await deny(project, CHECK)).toEqual({ status: 0, stdout: "bans ok\n", stderr: `${LINES.join("\n")}\n` });
    expect(await gaps(project, ["-L", "error"])).toEqual(LINES);
    expect(await gaps(project, ["-L", "off"])).toEqual([]);
  });

  it("go unmentioned when all were checked, by flags or by the policy", async () => {
    expect(await gaps(project, ["--workspace", "--all-features"])).toEqual([]);
    const wide = makeProject({ ...spec, policy: "[graph]\nworkspace = true\nall-features = true" });
    expect(await gaps(wide)).toEqual([]);
    expect(Object.keys(await summary(wide))).toEqual(["fields", "type"]);
  });

  it("do not send for --all-features where it would add nothing", async () => {
    const weak = (features: object) =>
      makeProject({
        root: { dependencies: { lib: "1" }, features },
        crates: [
          {
            name: "lib",
            dependencies: { rare: { version: "1", optional: true } },
            features: { default: ["rare?/std"], plain: [], more: ["dep:rare"] },
          },
          { name: "rare", features: { std: [] } },
        ],
        policy: "",
      });
    expect(await gaps(weak({ idle: ["lib/plain"] }))).toEqual([
      "checked 2 of 3 locked crates; no feature switches on the rest",
    ]);
    expect(await gaps(weak({ idle: ["lib/more"] }))).toEqual([
      "checked 2 of 3 locked crates; for more, use --all-features",
    ]);
  });

  it("name what narrows the graph", async () => {
    expect(await gaps(project, ["--workspace", "--all-features", "--exclude-dev", "--exclude", "server"])).toEqual([
      "checked 3 of 6 locked crates; for more, drop --exclude (graph.exclude), --exclude-dev (graph.exclude-dev)",
      "checked 1 of 2 members, not server; for more, drop --exclude (graph.exclude)",
    ]);
  });

  it("are in every other format", async () => {
    const run = async (format: string, env = {}) =>
      (await deny(project, ["--format", format, ...CHECK], { env })).stdout;
    const { coverage, fields } = await summary(project);
    expect([coverage, Object.keys(fields)]).toEqual([COVERAGE, ["bans"]]);
    const [sarif] = JSON.parse(await run("sarif")).runs;
    expect(sarif).toMatchObject({ results: [], properties: { coverage: COVERAGE } });
    expect(sarif.invocations[0].toolExecutionNotifications.map(({ message }) => message.text)).toEqual(LINES);
    expect(await deny(project, ["--format", "gitlab", ...CHECK])).toMatchObject({
      stdout: "[]\n",
      stderr: `${LINES.join("\n")}\n`,
    });
    const failing = makeProject({ ...spec, policy: '[bans]\ndeny = ["used"]' });
    expect(JSON.parse((await deny(failing, ["--format", "gitlab", ...CHECK])).stdout)).toMatchObject([
      { coverage: COVERAGE },
    ]);
    const GITHUB_STEP_SUMMARY = join(project.directory, "summary.md");
    expect(await run("github", { GITHUB_STEP_SUMMARY })).toBe(
      `::notice title=deny%3A coverage::${LINES.join("%0A")}\n`,
    );
    expect(readFileSync(GITHUB_STEP_SUMMARY, "utf8")).toContain(LINES[1]);
    expect((await run("html")).replace(/<\/?code>/g, "")).toContain(`<li>${LINES.join("</li><li>")}</li>`);
  });

  it.each(seeds(8))("are all there once the advice is followed (seed %i)", async (seed) => {
    const given = randomCase(seed);
    const random = writeCase({ ...given, policy: {} });
    const checked = async (args: string[]) => (await summary(random, args)).coverage?.crates.checked;
    const { coverage } = await summary(random);
    expect(await checked(coverage?.crates.add ?? [])).toBe(await checked(["--workspace", "--all-features"]));
    expect((await summary(random, coverage?.members.add)).coverage?.members.leftOut ?? []).toEqual([]);
  });
});

describe("other workspaces", () => {
  const manifest = (name: string) => `[package]\nname = "${name}"\nversion = "0.1.0"\n`;
  const repository = () =>
    makeProject({
      root: { dependencies: { helper: { path: "helper" } } },
      outside: [{ name: "helper" }],
      policy: "",
      files: {
        "fuzz/Cargo.toml": `${manifest("fuzz")}[workspace]`,
        "fuzz/src/lib.rs": "",
        "tools/Cargo.toml": '[workspace]\nmembers = ["one"]',
        "tools/Cargo.lock": 'version = 4\n\n[[package]]\nname = "one"\nversion = "0.1.0"\n',
        "tools/one/Cargo.toml": manifest("one"),
        "tools/one/src/lib.rs": "",
        "vendor/copy/Cargo.toml": manifest("copy"),
        "third/copy/Cargo.toml": manifest("copy"),
        "third/copy/Cargo.lock": "",
        "third/copy/.cargo-checksum.json": "{}",
      },
    });
  const others = async (project, cwd = ".") => /not (.*);/.exec((await gaps(project, [], cwd)).at(-1) ?? "")?.[1];

  it("are found without git, with or without a lockfile, but not in vendored code", async () => {
    expect(await others(repository())).toBe("fuzz, tools");
  });

  it.each([
    ['["fuzz"]', "for more, use --all-workspaces"],
    ['["fuzz", "tools"]', "[workspaces] leaves out the rest"],
  ])("send for the flag only if it adds one, with %s excluded", async (globs, ending) => {
    const project = repository();
    writeFiles(project.directory, { "deny.toml": `[workspaces]\nexclude = ${globs}` });
    expect((await gaps(project, ["--one-workspace"])).at(-1)).toBe(
      `checked 1 of 3 workspaces, not fuzz, tools; ${ending}`,
    );
  });

  it("follow git's index from any workspace, and notice when it changes", async () => {
    const project = repository();
    writeFiles(project.directory, { ".gitignore": "/scratch", "scratch/Cargo.toml": manifest("scratch") });
    commitAll(project.directory);
    expect(await others(project)).toBe("fuzz, tools");
    expect(await others(project, "tools")).toBe("the one at the top");
    writeFiles(project.directory, { "a/b/src/Cargo.toml": manifest("deep") });
    rmSync(join(project.directory, "fuzz"), { recursive: true });
    expect(await others(project)).toBe("tools");
    commitAll(project.directory);
    expect(await others(project)).toBe("a/b/src, tools");
  });

  it("are said to be unknown when the index is damaged, and the verdict stands", async () => {
    const project = repository();
    commitAll(project.directory);
    writeFiles(project.directory, { ".git/index": "DIRC" });
    const { status, stderr } = await deny(project, CHECK);
    expect([status, stderr]).toEqual([0, expect.stringContaining("cannot tell whether the repository has other")]);
  });
});
