import { join } from "node:path";
import { expect, test } from "vitest";
import { Cache } from "../../../src/base/cache/cache.ts";
import { openStore } from "../../../src/evidence/audits/store/open.ts";
import { ParseCache } from "../../../src/evidence/audits/store/parse-cache.ts";
import { environmentFor } from "../../support/environment.ts";
import { writeFiles } from "../../support/scratch.ts";
import { DEPLOY, standardStore, vettedProject } from "../../support/vet.ts";

const coverage = { place: [{ criteria: DEPLOY, "user-id": 1, start: "2030-01-01", end: "2030-02-02" }] };
const audits = (version: string) => ({
  criteria: { own: { description: "Ours." } },
  audits: {
    leaf: [
      { criteria: DEPLOY, version },
      { criteria: DEPLOY, violation: "*", notes: "é" },
    ],
  },
  "wildcard-audits": coverage,
  trusted: coverage,
});
const lock = {
  unpublished: { leaf: [{ version: "2.0.0", audited_as: "1.0.0" }] },
  publisher: { leaf: [{ version: "1.0.0", when: "2030-01-01", "trusted-publisher": "github:a/b" }] },
  audits: { peer: audits("3.0.0") },
};

test("a store from the cache equals the one that was parsed, and any edit is seen", () => {
  const project = vettedProject({ audits: audits("1.0.0"), lock });
  const cache = new ParseCache(new Cache(environmentFor(project)), project.directory);
  const open = () => openStore(join(project.directory, "supply-chain"), "2030-01-01", cache);
  const parsed = open();
  expect(cache.recall(parsed.files)).toBeDefined();
  expect(open()).toEqual(parsed);
  writeFiles(project.directory, standardStore({ audits: audits("1.0.1"), lock }));
  expect(open().store.audits.audits.get("leaf")[0]).toMatchObject({ to: "1.0.1" });
});
