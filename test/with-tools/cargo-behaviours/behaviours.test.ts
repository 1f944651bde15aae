import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { isAbsolute, join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, describe, expect, test } from "vitest";
import { makeRepository } from "../../support/git-server.ts";
import { graphAt } from "../../support/graph.ts";
import { projectAt, type TestProject } from "../../support/project.ts";
import { crateSources } from "../../support/project-registry.ts";
import { runProgram } from "../../support/run.ts";
import { removeScratch, scratch, writeFiles } from "../../support/scratch.ts";
import { type Behaviour, REGISTRY, SECOND } from "./behaviour.ts";
import { PATCHES, PATH_OVERRIDES, REPLACEMENTS } from "./overrides.ts";
import { PLATFORMS } from "./platforms.ts";
import { GIT_PACKAGES, INCLUDES, OVERRIDES_THAT_MEET, RARE_FLAGS } from "./rare-cases.ts";
import { FEATURES, INHERITANCE, LOCKFILES, WORKSPACES } from "./workspaces.ts";

const registryFiles = crateSources(REGISTRY).files;
const sorted = (lines: string[]) => [...new Set(lines)].sort();

/** Gives each manifest a library and its own path as `repository`, to tell forks apart, and puts the repository's URL in. */
function completed(files: Record<string, string>, url = "") {
  return Object.fromEntries(
    Object.entries(files).flatMap(([path, text]) => [
      [path, text.replaceAll("GIT", url).replace("[package]\n", `[package]\nrepository = "${path}"\n`)],
      ...(path.endsWith("Cargo.toml") ? [[posix.join(posix.dirname(path), "src/lib.rs"), ""]] : []),
    ]),
  );
}

async function prepare({ files, repository, cwd = ".", env, lock, later = {}, isRefused }: Behaviour) {
  const top = scratch(registryFiles);
  appendFileSync(join(top, ".cargo/config.toml"), `\n[registries.second]\nindex = "${SECOND}"\n`);
  const url = repository && pathToFileURL(makeRepository(completed(repository)).directory).href;
  const workspace = join(top, "outer/ws");
  writeFiles(workspace, completed(files, url));
  const project = projectAt(join(workspace, cwd));
  Object.assign(project.env, env);
  const { status, stderr } = await runProgram("cargo", ["generate-lockfile"], project);
  if (!isRefused) expect(status, stderr).toBe(0);
  const lockfile = join(workspace, "Cargo.lock");
  if (lock) writeFileSync(lockfile, lock(readFileSync(lockfile, "utf8")));
  writeFiles(workspace, completed(later, url));
  return project;
}

/** Each crate with where it is from, and each feature. */
const describeCrate = (name: string, version: string, origin: string, features: Iterable<string>) =>
  ["", ...features].map((feature) => `${name} ${version} ${origin} ${feature}`);

async function byCargo(project: TestProject, { target }: Behaviour) {
  const args = ["tree", "--locked", "--workspace", "--prefix=none", "--format={p}|{r}|{f}"];
  const { status, stdout, stderr } = await runProgram(
    "cargo",
    [...args, ...(target ? [`--target=${target}`] : [])],
    project,
  );
  const lines = [...stdout.matchAll(/^(\S+) v(\S+?)(?: \(proc-macro\))?(?: \((.*)\))?\|(\S*)\|(\S*)/gm)].flatMap(
    ([, name, version, where = "", manifest, features]) =>
      describeCrate(name, version, isAbsolute(where) ? manifest : where && "elsewhere", features.split(",")),
  );
  return { status, stderr, lines: sorted(lines) };
}

async function byUs(project: TestProject, { target }: Behaviour) {
  const targets = [{ triple: target ?? "host-tuple", features: [] }];
  const { crates } = await graphAt(project, { exact: true, workspace: true, targets, targetsArePolicy: !target });
  const lines = crates.flatMap(({ name, version, source, manifest, enabledFeatures }) => {
    const isCratesIo = source.kind === "registry" && source.isCratesIo;
    const origin = source.kind === "path" ? String(manifest?.fields.repository ?? "") : isCratesIo ? "" : "elsewhere";
    return describeCrate(name, version, origin, enabledFeatures);
  });
  return sorted(lines);
}

afterEach(removeScratch);

describe.each(
  Object.entries({
    "a patch": PATCHES,
    "a replacement": REPLACEMENTS,
    "a paths override": PATH_OVERRIDES,
    "overrides together": OVERRIDES_THAT_MEET,
    "a git package": GIT_PACKAGES,
    "an include": INCLUDES,
    workspaces: WORKSPACES,
    inheritance: INHERITANCE,
    features: FEATURES,
    "a lockfile": LOCKFILES,
    platforms: PLATFORMS,
    "flags for rustc with": RARE_FLAGS,
  }),
)("as in Cargo: %s", (_, behaviours) => {
  test.each(Object.entries(behaviours))("%s", async (_, behaviour) => {
    const project = await prepare(behaviour);
    const theirs = await byCargo(project, behaviour);
    expect(theirs.status, theirs.stderr).toBe(behaviour.isRefused ? 101 : 0);
    if (behaviour.isRefused)
      return expect(byUs(project, behaviour).then(() => "accepted")).rejects.toHaveProperty("remedy");
    const ours = await byUs(project, behaviour);
    expect(ours).toEqual(expect.arrayContaining(theirs.lines));
    const surplus = ours.filter((line) => !theirs.lines.includes(line));
    expect(behaviour.undecided ? surplus.map((line) => line.split(" ")[0]) : surplus).toEqual(
      behaviour.undecided ?? [],
    );
  });
});
