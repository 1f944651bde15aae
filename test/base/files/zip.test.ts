import { expect, test } from "vitest";
import { Failure } from "../../../src/base/failure.ts";
import { zipEntries } from "../../../src/base/files/zip.ts";
import { zipOf } from "../../support/osv.ts";
import { dice, seeds } from "../../support/random.ts";

const FILES = { "a.json": "{}".repeat(50), "deep/b.json": "", "ç.json": "[1]" };

const unpack = (bytes: Buffer) =>
  Object.fromEntries(zipEntries("all.zip", bytes).map(({ name, read }) => [name, read().toString()]));

test.each([{}, { stored: true }, { wide: true }])("reads an archive written with %j", (options) => {
  expect(unpack(zipOf(FILES, options))).toEqual(FILES);
});

test("refuses an archive that would unpack past the limit, or past the size that it states", () => {
  expect(() => unpack(zipOf(FILES, { claimedSize: 2 ** 31 }))).toThrow("limit of 512 MiB");
  expect(() => unpack(zipOf({ a: "0".repeat(1e6) }, { claimedSize: 5 }))).toThrow("all.zip is a damaged");
});

test("damage is refused or harmless, and never changes or hides a file", () => {
  let refused = 0;
  for (const seed of seeds(1500)) {
    const { upTo, chance } = dice(seed);
    const whole = zipOf(FILES, { stored: chance(0.3), wide: chance(0.3) });
    const isCut = chance(0.2);
    if (!isCut) whole[upTo(whole.length) - 1] ^= upTo(255);
    let found: object;
    try {
      found = unpack(isCut ? whole.subarray(0, upTo(whole.length) - 1) : whole);
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(Failure);
      refused++;
      continue;
    }
    expect(found, `seed ${seed}`).toEqual(FILES);
  }
  expect(refused).toBeGreaterThan(0);
});
