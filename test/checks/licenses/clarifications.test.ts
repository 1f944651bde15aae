import { expect, test } from "vitest";
import { HOUSE_RULES } from "../../support/license-texts.ts";
import { checkLicenses } from "./support.ts";

const crates = [{ name: "dep", license: "ISC", files: { "legal/terms": "hello\r\nworld" } }];
const entry = (hash: string, path = "legal/terms") =>
  `{ crate = "dep", expression = "mit", license-files = [{ path = "${path}", hash = ${hash} }] }`;
const run = (...entries: string[]) => checkLicenses(crates, `allow = ["MIT"]\nclarify = [${entries.join(", ")}]`);

test("a clarification with the right hash, or with no files, takes the place of the field", async () => {
  expect((await run(entry("0x06f83030"))).findings).toEqual([]);
  expect((await run('{ crate = "dep", expression = "MIT", license-files = [] }')).findings).toEqual([]);
});

test("one for another version is not tried", async () => {
  const { findings } = await run('{ crate = "dep@2", expression = "MIT", license-files = [] }');
  expect(findings).toEqual(["error rejected dep@1.0.0"]);
});

test("a stale one is passed over and reported with both hashes", async () => {
  const { findings, diagnostics } = await run(entry("0x1"));
  expect(findings).toEqual(["warning stale-clarification dep@1.0.0", "error rejected dep@1.0.0"]);
  expect(diagnostics[0].labels).toMatchObject([
    { span: "0x1", message: "the file's hash is 0x06f83030, not 0x00000001" },
  ]);
});

test("a stale one is no matter if a later one holds", async () => {
  expect((await run(entry("0x1"), entry("0x06f83030"))).findings).toEqual([]);
});

test("one whose file is absent is passed over and reported", async () => {
  const { findings } = await run(entry("0x1", "gone"));
  expect(findings).toEqual(["warning missing-clarification-file dep@1.0.0", "error rejected dep@1.0.0"]);
});

test("the entry that the diagnostic of an unlicensed crate suggests settles it", async () => {
  const unlicensed = [{ name: "dep", license: null, files: { LICENSE: HOUSE_RULES } }];
  const { diagnostics } = await checkLicenses(unlicensed);
  const suggested = /\{ crate.*\}/.exec(diagnostics.at(-1)?.notes?.join() ?? "")?.[0].replace("SPDX-EXPRESSION", "MIT");
  expect((await checkLicenses(unlicensed, `allow = ["MIT"]\nclarify = [${suggested}]`)).findings).toEqual([]);
});
