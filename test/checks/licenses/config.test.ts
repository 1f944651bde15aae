import { expect, test } from "vitest";
import { checkLicenses } from "./support.ts";

/** Each config diagnostic as the text it points at, with its advice. */
async function adviceFor(policy: string) {
  const { status, diagnostics } = await checkLicenses([], policy);
  return { status, advice: diagnostics.map(({ labels, notes }) => [labels?.[0].span, notes?.at(-1)]) };
}

const saying = (words: string) => expect.stringContaining(words);

test("every bad license is reported in one run, with the nearest id", async () => {
  const ids = '"Apache 2.0", "BSD-3-Claus", "GPLv3", "MIT WITH LVM-exception", "MIT OR ISC", "Ours-And-Ours-Alone"';
  expect(await adviceFor(`allow = [${ids}]`)).toEqual({
    status: 64,
    advice: [
      ["Apache", saying("'Apache-2.0'")],
      ["BSD-3-Claus", saying("'BSD-3-Clause'")],
      ["GPLv3", saying("'GPL-3.0-only'")],
      ["LVM-exception", saying("'LLVM-exception'")],
      ["OR", saying("an entry of its own")],
      ["Ours-And-Ours-Alone", saying("LicenseRef-")],
    ],
  });
});

test("a clarification must be strict SPDX, with a hash of 32 bits", async () => {
  const { advice } = await adviceFor(`clarify = [
    { crate = "a", expression = "MIT/ISC", license-files = [] },
    { crate = "b", expression = "GPL-3.0", license-files = [{ path = "x", hash = 0x100000000 }] },
  ]`);
  expect(advice.map(([span]) => span)).toEqual(["/ISC", "GPL-3.0", "0x100000000"]);
});

test("a removed key says what to write instead", async () => {
  const keys =
    'unlicensed = "warn"\nallow-osi-fsf-free = "neither"\ncopyleft = "allow"\ndefault = "deny"\ndeny = ["ISC"]';
  expect(await adviceFor(keys)).toEqual({
    status: 64,
    advice: [
      ["unlicensed", saying("private = { ignore = true }")],
      ["allow-osi-fsf-free", saying("delete this line:")],
      ["copyleft", saying('allow = ["MPL-2.0"]')],
      ["default", saying("delete this line:")],
      ["deny", saying("delete this list")],
    ],
  });
});

test("an ignored source that can never match is pointed out", async () => {
  const policy = 'version = 2\nallow = ["MIT"]\nprivate.ignore-sources = ["sparse+https://corp.example/"]';
  const advice = [["sparse+https://corp.example/", saying('write "https://corp.example/"')]];
  expect(await adviceFor(policy)).toEqual({ status: 0, advice });
});
