import { expect, test } from "vitest";
import { writeFiles } from "../../support/scratch.ts";
import { looseStore, storeTexts } from "../../support/vet.ts";
import { startWorld } from "../../support/vet-world.ts";
import { cargoVetIn } from "./peer.ts";
import { randomCase } from "./random-case.ts";

const [first = 1, count = 4] = process.env.VET_SEEDS?.split("+").map(Number) ?? [];
const seeds = Array.from({ length: count }, (_, index) => first + index);

/** Errors are worded differently, and writing commands report only in deny. */
function reportIn(stdout: string) {
  const report = stdout.startsWith("{") ? JSON.parse(stdout) : {};
  return report.conclusion ? report : undefined;
}

test.each(seeds)("both tools do the same to the random store %i", async (seed) => {
  const { crates, workspace, foreign, store, command } = randomCase(seed);
  const world = await startWorld(crates);
  const cargoVet = cargoVetIn(world);
  const files = looseStore(store(foreign.map((file, index) => world.offer(`/audits-${index}.toml`, file))));
  const project = world.project({ ...workspace, files });
  writeFiles(
    project.directory,
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`their-${path}`, text])),
  );

  const locked = ["check", "--locked"];
  const script = [
    ["fmt"],
    ["check"],
    ["regenerate", "imports"],
    locked,
    command(),
    ["regenerate", "exemptions"],
    locked,
  ];
  for (const words of [...script, command(), command(), command(), ["check"], locked]) {
    const args = [...words, "--output-format", "json"];
    const [ours, theirs] = await Promise.all([
      project.vet(args),
      cargoVet(project, [...args, "--store-path", "their-supply-chain"]),
    ]);
    const context = `${words.join(" ")}\n${ours.stderr}${ours.status ? ours.stdout.slice(0, 500) : ""}\n${theirs.stderr}${theirs.status ? theirs.stdout.slice(0, 500) : ""}`;
    expect(ours.status, context).toBe(theirs.status);
    expect(reportIn(ours.stdout), context).toEqual(reportIn(theirs.stdout));
    expect(storeTexts(project), context).toEqual(storeTexts(project, "their-supply-chain"));
  }
});
