import { join } from "node:path";
import { stringify } from "smol-toml";
import { afterEach, expect, test } from "vitest";
import type { Diagnostic } from "../../src/api/types.ts";
import { loadPolicy } from "../../src/jobs/check/load-policy.ts";
import { environmentFor } from "../support/environment.ts";
import { serve } from "../support/http-server.ts";
import { sha256 } from "../support/project-registry.ts";
import { type Dice, seeds } from "../support/random.ts";
import { LEVELS } from "../support/random-policy.ts";
import { randomVettedCase, writeCase } from "../support/random-project.ts";
import { removeScratch, writeFiles } from "../support/scratch.ts";
import { isAboutAnEntry, verdictOf } from "./verdict.ts";

type Table = Record<string, unknown>;

/** What each layer says for a value, or `undefined`, so that they merge to it again. The first overrides all others. */
function split(random: Dice, value: unknown, count: number): unknown[] {
  const layers = [...Array(count).keys()];
  const home = random.pick(layers);
  if (typeof value !== "object") {
    const overridden = () => (random.chance(0.4) ? another(random, value) : undefined);
    return layers.map((layer) => (layer < home ? undefined : layer === home ? value : overridden()));
  }
  const parts = Array.isArray(value) ? splitList(random, value, layers) : splitTable(random, value as Table, layers);
  return parts.map((part, layer) => (layer === home || Object.keys(part).length > 0 ? part : undefined));
}

function splitList(random: Dice, items: unknown[], layers: number[]) {
  const homes = items.map(() => random.pick(layers)).sort();
  // A lower layer may repeat what a higher one has.
  return layers.map((layer) =>
    items.filter((_, at) => homes[at] === layer || (homes[at] < layer && random.chance(0.1))),
  );
}

function splitTable(random: Dice, table: Table, layers: number[]): Table[] {
  const values = Object.entries(table).map(([key, value]) => [key, split(random, value, layers.length)] as const);
  return layers.map((layer) =>
    Object.fromEntries(values.flatMap(([key, parts]) => (parts[layer] === undefined ? [] : [[key, parts[layer]]]))),
  );
}

function another(random: Dice, value: unknown) {
  if (typeof value === "boolean") return !value;
  return LEVELS.includes(value as string) ? random.pick(LEVELS) : value;
}

/** The layers' texts. Each extends none or all of those below it, which makes chains, lists and diamonds. */
function link(random: Dice, layers: Table[], url: string) {
  const firstRemote = random.chance(0.3) ? random.upTo(layers.length - 1) : layers.length;
  const lowestFirst = [...layers.keys()].reverse();
  const texts: string[] = [];
  let isLeaf = true;
  for (const index of lowestFirst) {
    const below = lowestFirst.filter((base) => base > index);
    const bases = isLeaf || random.chance(0.4) ? below : [index + 1];
    isLeaf = index > 0 && (below.length === 0 || random.chance(0.4));
    const entryFor = (base: number) =>
      base >= firstRemote
        ? { url: `${index >= firstRemote ? "" : url}/raw?layer=${base}`, sha256: sha256(texts[base]) }
        : `${index > 0 ? "../" : ""}layer-${base}/deny.toml`;
    texts[index] = stringify({ ...(!isLeaf && { extends: bases.map(entryFor) }), ...layers[index] });
  }
  return texts;
}

const lineOf = ({ severity, code, message }: Diagnostic) => `${severity} ${code}: ${message}`;

afterEach(removeScratch);

test.for(seeds(25))("a policy split over extends is judged as the whole one (seed %i)", async (seed) => {
  const { random, ...given } = randomVettedCase(seed);
  const project = writeCase(given);
  const { url } = await serve(({ path }) => ({ body: texts[Number(path.split("=")[1])] }));
  const texts = link(random, splitTable(random, given.policy, [...Array(1 + random.upTo(3)).keys()]), url);
  const paths = texts.map((_, index) => (index === 0 ? "split.toml" : `layer-${index}/deny.toml`));
  writeFiles(project.directory, Object.fromEntries(texts.map((text, index) => [paths[index], text])));
  // This fetches the remote layers, and the checks can then run offline.
  const manifestPath = join(project.directory, "Cargo.toml");
  await loadPolicy(environmentFor(project), { manifestPath, configPath: paths[0] });

  const [whole, parts] = [await verdictOf(project), await verdictOf(project, paths[0])];
  const aboutProject = (all: readonly Diagnostic[]) => all.filter((each) => !isAboutAnEntry(each)).map(lineOf);
  expect(aboutProject(parts.diagnostics)).toEqual(aboutProject(whole.diagnostics));
  expect(parts.graph).toEqual(whole.graph);
  // An unused entry is reported only in the project's own file, since another project may need an inherited one.
  expect(whole.diagnostics.map(lineOf)).toEqual(expect.arrayContaining(parts.diagnostics.map(lineOf)));
  const failsOnAnEntry = whole.diagnostics.some((each) => each.severity === "error" && isAboutAnEntry(each));
  expect(parts.exitCode).toBe(failsOnAnEntry ? parts.exitCode & whole.exitCode : whole.exitCode);
});
