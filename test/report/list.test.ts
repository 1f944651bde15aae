import { expect, test } from "vitest";
import { HOUSE_RULES, textOf } from "../support/license-texts.ts";
import { makeProject } from "../support/project.ts";
import { CRATES_IO } from "../support/project-packages.ts";
import { deny } from "../support/run.ts";

async function list(args: string[], policy = "") {
  const project = makeProject({
    root: { dependencies: { dual: "1", vague: "1", extra: { version: "1", optional: true } }, dev: { tester: "1" } },
    crates: [
      { name: "dual", license: "MIT OR Apache-2.0 WITH LLVM-exception OR MIT" },
      { name: "vague", license: null, files: { LICENSE: textOf("Zlib") + HOUSE_RULES.repeat(5) } },
      { name: "extra", license: "ISC" },
      { name: "tester", license: "0BSD" },
    ],
    policy,
  });
  return (await deny(project, ["--frozen", "list", ...args])).stdout;
}

const LLVM = "Apache-2.0 WITH LLVM-exception";
const idOf = (name: string) => `${name} 1.0.0 ${CRATES_IO}`;

test("the human list is by license or by crate", async () => {
  expect(await list([])).toBe(`${LLVM} (1): dual@1.0.0\nMIT (2): app@1.0.0, dual@1.0.0\nUnlicensed (1): vague@1.0.0\n`);
  expect(await list(["-l", "crate"])).toBe(`app@1.0.0 (1): MIT\ndual@1.0.0 (2): MIT, ${LLVM}\nvague@1.0.0 (0): \n`);
});

test("so is the JSON", async () => {
  expect(JSON.parse(await list(["-f", "json"]))).toEqual({
    licenses: [
      [LLVM, [idOf("dual")]],
      ["MIT", [expect.stringMatching(/^app 1\.0\.0 path\+file:/), idOf("dual")]],
    ],
    unlicensed: [idOf("vague")],
  });
  expect(JSON.parse(await list(["-f", "json", "-l", "crate"]))).toMatchObject({
    [idOf("dual")]: { licenses: ["MIT", LLVM] },
  });
});

test("the table marks each crate's licenses", async () => {
  const rows = [`crate\t${LLVM}\tMIT\tUnlicensed`, "app@1.0.0\t\tX", "dual@1.0.0\tX\tX", "vague@1.0.0\t\t\tX", ""];
  expect(await list(["-f", "tsv"])).toBe(rows.join("\n"));
});

test("the policy's graph and threshold count as they do in the check, and the flag wins", async () => {
  const policy = "graph.all-features = true\nlicenses = { include-dev = true, confidence-threshold = 0.6 }";
  expect((await list([], policy)).match(/^\S+/gm)).toEqual(["0BSD", "Apache-2.0", "ISC", "MIT", "Zlib"]);
  expect(await list(["-t", "0.9"], policy)).toContain("Unlicensed (1): vague");
});
