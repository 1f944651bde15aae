import { expect, test } from "vitest";
import { readFontNames } from "../../../src/evidence/bundled/font-names.ts";
import { FONT_FORMATS, fontWith, OPEN_FONT } from "../../support/fonts.ts";
import { dice, seeds } from "../../support/random.ts";

test.each(FONT_FORMATS)("reads the names of a %s font", (format) => {
  const font = fontWith({ ...OPEN_FONT, 1: "Sample Sans", 14: "https://example.com/terms" }, format);
  expect(readFontNames(font)).toEqual({
    copyrights: [OPEN_FONT[0]],
    licenses: [OPEN_FONT[13], "https://example.com/terms"],
  });
});

test.each(FONT_FORMATS)("says that a %s font is damaged, wherever it is cut", (format) => {
  const font = fontWith(OPEN_FONT, format);
  for (let length = 4; length < font.length; length++) {
    expect(readFontNames(font.subarray(0, length))).toBe("the font is damaged");
  }
});

test("refuses a collection of too many fonts, and names that overlap without end", () => {
  const collection = fontWith(OPEN_FONT, "ttc");
  collection.writeUInt32BE(2 ** 31, 8);
  expect(readFontNames(collection)).toBe("it holds more than the limit of 256 fonts");

  const table = Buffer.alloc(70_000);
  table.writeUInt16BE(1000, 2);
  for (let record = 0; record < 1000; record++) table.writeUInt16BE(60_000, 6 + 12 * record + 8);
  const font = Buffer.concat([fontWith({}).subarray(0, 28), table]);
  font.writeUInt32BE(table.length, 24);
  expect(readFontNames(font)).toBe("its names are longer than the limit of 4 MiB");
});

test("gives names or a reason for any bytes", () => {
  const fonts = FONT_FORMATS.map((format) => fontWith(OPEN_FONT, format));
  for (const seed of seeds(3000)) {
    const random = dice(seed);
    const font = Buffer.from(random.pick(fonts));
    for (let left = random.upTo(4); left > 0; left--) {
      font[random.upTo(random.pick([70, font.length])) - 1] = random.pick([0, 0x7f, 0x80, 0xff, random.upTo(255)]);
    }
    const result = readFontNames(font);
    if (typeof result !== "string")
      expect([...result.copyrights, ...result.licenses].join("").length).toBeLessThan(4 * font.length);
  }
});
