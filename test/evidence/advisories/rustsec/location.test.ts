import { expect, test } from "vitest";
import { folderNameOf, RUSTSEC_URL } from "../../../../src/evidence/advisories/rustsec/location.ts";
import { xxh64 } from "../../../../src/evidence/advisories/rustsec/xxh64.ts";

test("the default database has cargo-deny's folder, in any letter case", () => {
  expect(folderNameOf(RUSTSEC_URL)).toBe("advisory-db-3157b0e258782691");
  expect(folderNameOf(RUSTSEC_URL.toUpperCase())).toBe("advisory-db-3157b0e258782691");
  expect(folderNameOf(`${RUSTSEC_URL}.git`)).toMatch(/^advisory-db\.git-(?!3157)[0-9a-f]{16}$/);
});

test.each([
  ["", 0xef46db3751d8e999n],
  ["a", 0xd24ec4f1a98c6e5bn],
  ["abc", 0x44bc2cf5ad770999n],
  ["Nobody inspects the spammish repetition", 0xfbcea83c8a378bf1n],
])("XXH64 of %j", (text, hash) => {
  expect(xxh64(Buffer.from(text), 0n)).toBe(hash);
});
