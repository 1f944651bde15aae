import { expect, test } from "vitest";
import { SQUEEZE, TITLES } from "../../support/bundled.ts";
import { faultsOf } from "../../support/cyclonedx-schema.ts";
import { makeProject } from "../../support/project.ts";
import { sbom } from "../../support/sbom.ts";

const HOLDER = "Copyright (c) 2021 Squeeze Makers";

test("both formats show what a crate builds in, beside what it declares", async () => {
  const project = makeProject({ root: { dependencies: { squeeze: "1" } }, crates: [SQUEEZE] });
  const { document } = await sbom([], project);
  const { components, metadata } = document;
  expect(faultsOf(document)).toEqual([]);
  expect(components[0].licenses).toEqual([{ expression: "MIT", acknowledgement: "declared" }]);
  expect(components[0].evidence).toEqual({ licenses: [{ expression: "Zlib" }], copyright: [{ text: HOLDER }] });
  expect(metadata.component.evidence).toBeUndefined();

  const { packages } = JSON.parse((await sbom(["--format", "spdx"], project)).stdout);
  expect(packages.flatMap(({ attributionTexts = [] }) => attributionTexts)).toEqual([
    `Bundles code or data under Zlib, as vendor/LICENSE states.\n${HOLDER}`,
  ]);
});

test("both formats say what was not read, and what a clarification leaves out", async () => {
  const damaged = { ...TITLES, files: { ...TITLES.files, "src/sans.ttf": "OTTO" } };
  const project = makeProject({
    root: { dependencies: { squeeze: "1", titles: "1" } },
    crates: [SQUEEZE, damaged],
    policy: '[licenses]\nclarify = [{ crate = "squeeze", expression = "MIT", license-files = [] }]',
  });
  for (const format of ["cyclonedx", "spdx"]) {
    const { stdout } = await sbom(["--format", format], project);
    expect(stdout).toContain("The license of 'src/sans.ttf' is not known");
    expect(stdout).toContain("A clarification leaves out Zlib, which 'vendor/LICENSE' states.");
  }
});
