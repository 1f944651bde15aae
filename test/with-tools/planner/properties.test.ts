import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { applyPatch } from "diff";
import { gt } from "semver";
import { describe, expect, it } from "vitest";
import { advisoryProject } from "../../support/advisories.ts";
import type { TestProject } from "../../support/project.ts";
import { CRATES_IO } from "../../support/project-packages.ts";
import { seeds } from "../../support/random.ts";
import { check, deny, runProgram } from "../../support/run.ts";
import {
  crateOf,
  declarationsOf,
  errorsOf,
  mayEnter,
  policyOf,
  randomWorld,
  surplus,
  type World,
} from "./random-world.ts";
import { lockedIn, read } from "./support.ts";

async function projectOf(world: World) {
  const app = {
    name: "app",
    dependencies: declarationsOf(world.roots),
    package: world.hasRustVersion ? { "rust-version": "1.80" } : {},
  };
  const entries = [...world.start].map(([id, uses]) => {
    const [name, version = "1.0.0"] = id.split("@");
    const source = name === "app" ? "" : `source = "${CRATES_IO}"\n`;
    const dependencies = JSON.stringify(uses.map((used) => used.replace("@", " ")));
    return `[[package]]\nname = "${name}"\nversion = "${version}"\n${source}dependencies = ${dependencies}\n`;
  });
  const project = advisoryProject(world.advisories, {
    ...(world.isVirtual ? { members: [app] } : { root: app }),
    crates: world.releases.map(crateOf),
    policy: policyOf(world),
  });
  writeFileSync(join(project.directory, "Cargo.lock"), `version = 4\n${entries.join("")}`);
  // Cargo adds the checksums, and confirms that the model's lockfile is one.
  await runProgram("cargo", ["update", "--workspace", "--offline"], project);
  expect(lockedIn(project).sort()).toEqual(idsOf(world.start));
  return project;
}

const idsOf = (lock: World["start"]) => [...lock.keys()].filter((id) => id !== "app").sort();

/** Runs a command, asserts all that holds for both, and gives the releases that it locked. */
async function runSafely(world: World, project: TestProject, command: string[]) {
  const original = read(project);
  const run = (...flags: string[]) => deny(project, ["--offline", ...command, ...flags]);
  const dry = await run("--dry-run");
  expect(read(project), "a dry run writes nothing").toBe(original);
  const real = await run();
  const written = read(project);
  const lockDiff = dry.stdout.slice(dry.stdout.indexOf("--- a/Cargo.lock"));
  expect(dry.stdout.includes("a/Cargo.lock") ? applyPatch(original, lockDiff) : original, "the dry run's diff").toBe(
    written,
  );
  expect(real.stderr).not.toMatch(/not completed|given up/);

  const locked = lockedIn(project);
  const checked = await check(project);
  expect([dry.status, real.status], real.stderr).toEqual([checked.status, checked.status]);
  const reported = checked.diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ advisory, code, graphs }) => `${advisory?.id ?? code} ${graphs?.[0].Krate?.name}`);
  expect(reported.sort(), "the model's errors").toEqual(errorsOf(world, locked));
  expect(surplus(reported, errorsOf(world, idsOf(world.start))), "new errors").toEqual([]);
  expect(
    locked.filter((id) => !mayEnter(world, id)),
    "refused releases",
  ).toEqual([]);

  const metadata = await runProgram("cargo", ["metadata", "--locked", "--offline", "--format-version=1"], project);
  expect(metadata.status, metadata.stderr).toBe(0);
  const policy = read(project, "deny.toml");
  expect((await run()).status).toBe(real.status);
  expect([read(project), read(project, "deny.toml")], "after a second run").toEqual([written, policy]);
  return { locked, summary: real.stderr };
}

/** Lists every lockfile that has no error beyond those of `locked`, and only releases that may be taken. */
function acceptableBeside(world: World, locked: string[]) {
  const isYanked = (id: string) => world.releases.some((each) => each.id === id && each.isYanked);
  return world.locks
    .map(idsOf)
    .filter((ids) => ids.every((id) => locked.includes(id) || (mayEnter(world, id) && !isYanked(id))))
    .filter((ids) => surplus(errorsOf(world, ids), errorsOf(world, locked)).length === 0);
}

describe.each(seeds(4))("seed %i", (seed) => {
  const world = randomWorld(seed);

  it("deny fix does no harm, and clears whatever an exhaustive search can", async () => {
    const flags = seed % 3 === 0 ? ["--duplicates"] : [];
    const { locked, summary } = await runSafely(world, await projectOf(world), ["fix", ...flags]);
    const findingsOf = (ids: string[]) =>
      errorsOf({ ...world, deniesYanks: true }, ids).filter((finding) => !/^(?:rejected|duplicate)/.test(finding));
    const errors = errorsOf(world, locked);
    const better = acceptableBeside(world, locked).filter((ids) => {
      const cleared = surplus(findingsOf(locked), findingsOf(ids));
      return (
        cleared.some((each) => errors.includes(each)) ||
        (cleared.length > 0 && surplus(findingsOf(ids), findingsOf(locked)).length === 0)
      );
    });
    expect(better.slice(0, 1), `${locked}\n${summary}`).toEqual([]);
  });

  it("deny update does no harm, and leaves no crate that could go higher", async () => {
    const { locked, summary } = await runSafely(world, await projectOf(world), ["update"]);
    const higher = acceptableBeside(world, locked).filter((ids) => {
      const [come, gone] = [surplus(ids, locked), surplus(locked, ids)].map((list) => list.map((id) => id.split("@")));
      if (come.length !== 1 || gone.length !== 1) return false;
      const [[[name, version]], [[oldName, old]]] = [come, gone];
      return name === oldName && version[0] === old[0] && gt(version, old);
    });
    expect(higher.slice(0, 1), `${locked}\n${summary}`).toEqual([]);
  });
});
