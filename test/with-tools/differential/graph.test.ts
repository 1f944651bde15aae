import { readdirSync, readFileSync } from "node:fs";
import { afterEach, expect, test } from "vitest";
import { removeScratch } from "../../support/scratch.ts";
import { againstCargoDeny, againstMetadata, againstTree, prepare } from "./compare.ts";
import { generate, type Scenario } from "./generate.ts";

// A longer run: DIFFERENTIAL_SEEDS=1-3000 npm run test:tools -- differential
const [first, last = first] = (process.env.DIFFERENTIAL_SEEDS ?? "1-40").split("-").map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);
const KEPT = new URL("../../../fixtures/differential/", import.meta.url);

async function expectAgreement(scenario: Scenario) {
  const project = await prepare(scenario);
  for (const compare of [againstMetadata, againstCargoDeny, againstTree]) {
    const lists = await compare(project, scenario);
    if (lists) expect.soft(lists.ours, compare.name).toEqual(lists.theirs);
  }
}

afterEach(removeScratch);

test.each(seeds)("the graph of seed %i is Cargo's and cargo-deny's", (seed) => expectAgreement(generate(seed)));

const kept = readdirSync(KEPT).filter((name) => name.endsWith(".json"));

test.each(kept)("the graph of %s is Cargo's and cargo-deny's", (name) =>
  expectAgreement(JSON.parse(readFileSync(new URL(name, KEPT), "utf8"))),
);
