import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { detectLicense } from "../../../src/evidence/licenses/spdx/detection/detect.ts";
import { listedTexts } from "../../../src/evidence/licenses/spdx/listed-texts.ts";
import { prefilterFor } from "../../../src/evidence/licenses/texts/prefilter.ts";
import { textOf } from "../../support/license-texts.ts";

const CODE = readFileSync(new URL("../../../src/report/about/handlebars/render.ts", import.meta.url), "utf8");

function admits(text: string, ids: string[] | undefined, threshold = 0.8) {
  const prefilter = prefilterFor(ids, threshold);
  return prefilter.admitsSize(Buffer.byteLength(text)) && prefilter.admits(Buffer.from(text));
}

it("admits every text of the SPDX list that detection knows", () => {
  const refused = [...listedTexts()].filter(([id, text]) => !admits(text, undefined) || !admits(text, [id]));
  expect(refused.filter(([id, text]) => detectLicense(text)?.id === id).map(([id]) => id)).toEqual([]);
  expect(refused.length).toBeLessThan(30);
});

it("admits whatever detection would recognise, however it is dressed", () => {
  const dressed = fc.record({
    id: fc.constantFrom("MIT", "ISC", "Zlib", "0BSD", "BSD-3-Clause", "Apache-2.0", "Unlicense", "GPL-2.0-only"),
    marker: fc.constantFrom("", "// ", " * ", "REM   ", "        # "),
    lineEnd: fc.constantFrom("\n", "\r\n"),
    holders: fc.constantFrom(0, 0, 3, 300),
    kept: fc.constantFrom(1, 1, 0.85, 0.7),
    code: fc.nat(900),
  });
  let recognised = 0;
  fc.assert(
    fc.property(dressed, ({ id, marker, lineEnd, holders, kept, code }) => {
      const terms = textOf(id).slice(0, textOf(id).length * kept);
      const header = `${"Copyright 2020 Zoë Müller and many other people\n".repeat(holders)}\n${terms}`;
      const text = `${header.replace(/^/gm, marker)}\n${CODE.slice(0, code)}`.replaceAll("\n", lineEnd);
      const found = detectLicense(text);
      if (!found || found.isHeader || found.score < 0.8) return;
      recognised++;
      expect(admits(text, [found.id])).toBe(true);
    }),
    { seed: 8, numRuns: 250 },
  );
  expect(recognised).toBeGreaterThan(80);
});

it("turns away source code, also under a license header, and the texts of other licenses", () => {
  expect(admits(CODE, undefined)).toBe(false);
  expect(admits(textOf("MIT") + CODE, ["MIT"])).toBe(false);
  expect(admits(textOf("Zlib"), ["MIT"])).toBe(false);
  expect(admits(textOf("MIT"), ["LicenseRef-Own"])).toBe(false);
});
