import { expect, test } from "vitest";
import { aboutProject, attribution, generate, zlibOf } from "../../support/about.ts";
import { SQUEEZE, TITLES } from "../../support/bundled.ts";
import { OPEN_FONT } from "../../support/fonts.ts";
import { textOf } from "../../support/license-texts.ts";

const POLICY = '[licenses]\nallow = ["MIT"]\nprivate.ignore = true\n';

test("with deny.toml, the notices hold the texts and holders of what is built in", async () => {
  const project = aboutProject([SQUEEZE, TITLES], undefined, { policy: POLICY });
  const { texts } = await attribution(project);
  expect(texts["squeeze Zlib"]).toEqual([zlibOf("Squeeze Makers")]);
  expect(texts["titles OFL-1.1"]).toEqual([`${OPEN_FONT[0]}\n\n${textOf("OFL-1.1")}`]);
  expect((await generate(project, ["--frozen", "--format", "text"])).stdout).toContain("This is for src/sans.ttf");
  expect((await attribution(project, ["--frozen", "--no-bundled"])).texts["squeeze Zlib"]).toBeUndefined();
});

test("with about.toml or a template, they are added only on request", async () => {
  const files = { "ids.hbs": "{{#each overview}}{{id}} {{/each}}" };
  for (const project of [
    aboutProject([SQUEEZE], undefined, { files }),
    aboutProject([SQUEEZE], undefined, { files, policy: POLICY }),
  ]) {
    expect((await generate(project, ["--frozen", "ids.hbs"])).stdout).toBe("MIT \n");
    expect((await generate(project, ["--frozen", "--bundled", "ids.hbs"])).stdout).toBe("MIT Zlib \n");
  }
  expect((await attribution(aboutProject([SQUEEZE]))).texts["squeeze Zlib"]).toBeUndefined();
});

test("of a choice, only the accepted side is shown", async () => {
  const dual = { ...SQUEEZE, files: { ...SQUEEZE.files, "vendor/COPYING": textOf("GPL-2.0-only") } };
  const policy = POLICY.replace('"MIT"', '"MIT", "GPL-2.0-only"');
  const { texts } = await attribution(aboutProject([dual], undefined, { policy }));
  expect(Object.keys(texts)).toEqual(["squeeze GPL-2.0-only", "squeeze MIT"]);
});

test("a clarification decides what is built in", async () => {
  const clarified = (expression: string) => {
    const policy = `${POLICY.replace('"MIT"', '"MIT", "Zlib"')}clarify = [{ crate = "squeeze", expression = "${expression}", license-files = [] }]`;
    return attribution(aboutProject([SQUEEZE], undefined, { policy }));
  };
  expect((await clarified("MIT")).texts["squeeze Zlib"]).toBeUndefined();
  expect((await clarified("MIT AND Zlib")).texts["squeeze Zlib"]).toEqual([zlibOf("Squeeze Makers")]);
});
