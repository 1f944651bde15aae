import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { detectLicense } from "../../../../src/evidence/licenses/spdx/detection/detect.ts";
import { findLicenseSections } from "../../../../src/evidence/licenses/spdx/detection/sections.ts";
import { significantWords } from "../../../../src/evidence/licenses/spdx/detection/words.ts";
import { licenseName } from "../../../../src/evidence/licenses/spdx/names.ts";
import { standardText } from "../../../../src/evidence/licenses/spdx/texts.ts";
import { HOUSE_RULES, textOf } from "../../../support/license-texts.ts";

const between = (text: string, from: string, to: string) => text.slice(text.lastIndexOf(from), text.lastIndexOf(to));

describe("a whole text", () => {
  test.each([
    ["MIT", "MIT"],
    ["MIT-0", "MIT-0"],
    ["BSD-2-Clause", "BSD-2-Clause"],
    ["BSD-3-Clause", "BSD-3-Clause"],
    ["Apache-2.0", "Apache-2.0"],
    ["Pixar", "Pixar"],
    ["MPL-2.0-no-copyleft-exception", "MPL-2.0"],
    ["GPL-3.0-only", "GPL-3.0-or-later"],
    ["GPL-2.0+", "GPL-2.0"],
    ["GFDL-1.3-only", "GFDL-1.3-invariants-or-later"],
  ])("of %s is %s", (listed, id) => expect(detectLicense(textOf(listed))).toEqual({ id, score: 1, isHeader: false }));

  test("keeps its score under another title, holder, case, line width and comment marker", () => {
    const terms = textOf("MIT").replace(/^.*?Permission/s, "Permission");
    const rewrapped = terms
      .toUpperCase()
      .replace(/\s+/g, " ")
      .replace(/(.{50,}?) /g, "$1\n");
    const text = `The Expat License\n\nCopyright © 2031 Zoë\n\n${rewrapped}`;
    expect(detectLicense(text)).toMatchObject({ id: "MIT", score: 1 });
    expect(detectLicense(text.replace(/^/gm, "REMARK "))).toMatchObject({ id: "MIT", score: 1 });
  });

  test("of the ISC license in its usual wording is a perfect match", () => {
    const usual = textOf("ISC").replace(/ISC (DISCLAIMS|BE)/g, "THE AUTHOR $1");
    expect(detectLicense(usual)).toMatchObject({ id: "ISC", score: 1 });
  });

  test("of Apache's license without its appendix is not Pixar's", () => {
    const [terms] = textOf("Apache-2.0").split("END OF TERMS");
    expect(detectLicense(terms)?.id).toBe("Apache-2.0");
  });

  test("may be the notice that refers to a license", () => {
    const notice = (id: string) => between(textOf(id), "This program is free software", "Also add information");
    expect(detectLicense(notice("GPL-3.0-only"))).toMatchObject({ id: "GPL-3.0", isHeader: true });
    expect(detectLicense(notice("AGPL-3.0-only"))).toMatchObject({ id: "AGPL-3.0-or-later", isHeader: true });
  });

  test("scores lower the more is added, and is nothing if it resembles no license", () => {
    expect(detectLicense(textOf("MIT") + HOUSE_RULES)?.score).toBeCloseTo(0.95, 1);
    expect(detectLicense(textOf("MIT") + HOUSE_RULES.repeat(7))?.score).toBeLessThan(0.8);
    expect([HOUSE_RULES, "", "word"].map(detectLicense)).toEqual([undefined, undefined, undefined]);
  });
});

describe("sections", () => {
  const idsIn = (text: string) => findLicenseSections(text, 0.8).map(({ id }) => id);

  test("are found in order, each once, also when a license is repeated or contains another", () => {
    const ids = ["BSD-3-Clause", "MIT", "MIT", "Apache-2.0", "BSD-2-Clause"];
    expect(idsIn(ids.map(textOf).join("\n\n-----\n\n"))).toEqual(ids);
  });

  test("cover the terms and not the prose around them", () => {
    const text = `${HOUSE_RULES.repeat(20)}\n${textOf("MIT")}\n${HOUSE_RULES}`;
    const [{ start, end }] = findLicenseSections(text, 0.8);
    expect(text.slice(start, end)).toMatch(/^Permission is hereby.*IN THE SOFTWARE\.\n$/s);
    expect(idsIn(HOUSE_RULES.repeat(20))).toEqual([]);
  });
});

test("any text has words without blanks or capitals", () => {
  const pieces = fc.oneof(
    fc.constantFrom("copyright ", "\n", "\r", "2020", " license", "http://a"),
    fc.string({ unit: "binary" }),
  );
  const property = fc.property(fc.array(pieces), (parts) =>
    significantWords(parts.join("")).every((word) => /^[^\sA-Z]+$/.test(word)),
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each(["copyright ", "copyright 1\n", "\n", " ", "license version ", "\r", "http://", "1 "])(
  "a megabyte of %j is no license",
  (piece) => expect(detectLicense(`copyright ${piece.repeat(1e6 / piece.length)}x\n\n`)).toBeUndefined(),
);

test("names and standard texts are looked up by id", () => {
  expect(["MIT", "LicenseRef-a", "constructor"].map(licenseName)).toEqual([
    "MIT License",
    "LicenseRef-a",
    "constructor",
  ]);
  expect(standardText("Zlib")).toBe(textOf("Zlib"));
  expect(standardText("LicenseRef-a")).toBeUndefined();
});
