import { expect, it } from "vitest";
import { diffMarkdown } from "../../../src/report/diff/markdown.ts";
import type { CrateDiff } from "../../../src/report/diff/model.ts";
import { diffText } from "../../../src/report/diff/text.ts";
import { PLAIN } from "../../../src/report/terminal/styles.ts";
import { dice, seeds } from "../../support/random.ts";

/** The text stands in every place that a crate can write to. */
function crateSaying(text: string, attention: CrateDiff["attention"] = "error"): CrateDiff {
  return {
    name: text,
    change: "moved",
    cause: `${text}!`,
    attention,
    before: { version: "1.0.0", source: text, checksum: null },
    after: { version: "1.0.1", source: text, checksum: null },
    advisories: { cleared: [], brought: [{ id: text, kind: "unsound", title: text }] },
    details: {
      findings: [{ code: "young-crate", severity: "error", message: text, notes: [text] }],
      age: { publishedAt: null, days: null, crateDays: null, isYanked: false, isEarlierYanked: false },
      license: { before: "MIT", after: text, isChanged: true },
      newDependencies: [text],
      buildTime: {
        roles: [],
        newRoles: [],
        isChanged: false,
        reaches: [{ kind: "network", what: text, path: text, line: 1, text, isNew: true }],
        unread: [text],
      },
      executables: [{ path: text, format: "elf", size: 1, isNew: true }],
      sourceChange: null,
      vet: null,
    },
  };
}

const PIECES = [
  "<img src=x>",
  "@someone",
  "#12",
  "[a](b)",
  "![a](b)",
  "https://a.invalid",
  "www.a.invalid",
  "`",
  "``",
  "\\",
  "\n",
  "\r",
  "::error::x",
  "##[group]",
  "\u001b[2J",
  "&#64;a",
  " ",
  "*",
];

it.each(seeds(30))("keeps a crate's text as text (seed %i)", (seed) => {
  const { pick } = dice(seed);
  const text = Array.from({ length: 6 }, () => pick(PIECES)).join("");
  const diff = { base: text, notChecked: [text], crates: [crateSaying(text)] };
  const markdown = diffMarkdown(diff);
  // An escape and a code span are read from the left, as CommonMark does.
  const prose = markdown.replace(/\\.|(`+)(?!`).*?(?<!`)\1(?!`)/g, " ");
  expect(prose).not.toMatch(/[<`[]|@\w|#\d|&#|:\/\/|www\./);
  expect(markdown.split("\n")).toHaveLength(
    diffMarkdown({ base: "a", notChecked: ["a"], crates: [crateSaying("a")] }).split("\n").length,
  );
  for (const output of [markdown, diffText(diff, PLAIN)]) {
    expect(output).not.toMatch(/^\s*::|##\[|\r/m);
    expect(output).not.toContain("\u001b");
  }
});

it("fits a comment, and says what it leaves out", () => {
  const crates = Array.from({ length: 3000 }, (_, index) =>
    crateSaying(`crate-${index}-é`, index < 2 ? "error" : "routine"),
  );
  const markdown = diffMarkdown({ base: "main", notChecked: [], crates });
  expect(Buffer.byteLength(markdown)).toBeLessThan(65_536);
  const [, left] = /no room for (\d+) more crates, all routine/.exec(markdown) ?? [];
  expect(Number(left) + (markdown.match(/^ {2}- `crate/gm) ?? []).length).toBe(3000);
});
