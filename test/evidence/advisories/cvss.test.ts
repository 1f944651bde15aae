import { expect, test } from "vitest";
import { describeScore } from "../../../src/evidence/advisories/cvss/rating.ts";
import { scoreOf } from "../../../src/evidence/advisories/cvss/score.ts";

const WORST_4 = "CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:H/VI:H/VA:H/SC:N/SI:N/SA:N";

test.each([
  ["CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:H/I:H/A:H", 9.8],
  ["CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:C/C:H/I:H/A:H", 10],
  ["CVSS:3.0/AV:N/AC:L/PR:L/UI:R/S:C/C:L/I:L/A:N", 5.4],
  ["CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N/A:N", 0],
  ["CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N/A:H/E:U", 7.5],
  [WORST_4, 9.3],
  [`${WORST_4}/E:U`, 8.1],
  [`${WORST_4}/MSI:S`, 10],
  ["CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:H/VI:N/VA:N/SC:N/SI:N/SA:N", 8.7],
  ["CVSS:4.0/AV:L/AC:L/AT:P/PR:L/UI:N/VC:H/VI:H/VA:H/SC:N/SI:N/SA:N", 7.3],
  ["CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:N/VI:N/VA:N/SC:N/SI:N/SA:N", 0],
])("%s scores %d", (vector, score) => {
  expect(scoreOf(vector)).toBe(score);
});

test.each([
  undefined,
  "high",
  "AV:N/AC:L/Au:N/C:P/I:P/A:P",
  "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N",
  "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N/A:H/A:N",
  WORST_4.replace("/AT:N", ""),
  WORST_4.replace("AV:N", "AV:Q"),
  WORST_4.replace("4.0", "5.0"),
])("%s has no score", (vector) => {
  expect(scoreOf(vector)).toBeUndefined();
});

test("ratings begin at their lowest score", () => {
  expect([0, 0.1, 3.9, 4, 7, 9].map(describeScore).join()).toBe(
    "0.0 (none),0.1 (low),3.9 (low),4.0 (medium),7.0 (high),9.0 (critical)",
  );
});
