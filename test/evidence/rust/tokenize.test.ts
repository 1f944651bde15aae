import { expect, it } from "vitest";
import { tokenize } from "../../../src/evidence/rust/tokenize.ts";
import { dice, seeds } from "../../support/random.ts";

const values = (text: string) => tokenize(text).tokens.all.map(({ value }) => value);

/** Each is a piece of source and the value of its one token. */
const PIECES = [
  ["name", "name"],
  ["größe", "größe"],
  ["r#mod", "mod"],
  ["::", "::"],
  ["0x1f_u8", "0x1f_u8"],
  ["'a", "'a"],
  ["'r#a", "'r#a"],
  ["'\"'", "'\"'"],
  ["b'\"'", "b'\"'"],
  ["'\\''", "'\\''"],
  ["'\\u{1F600}'", "'\\u{1F600}'"],
  ["'😀'", "'😀'"],
  ['"// no comment"', "// no comment"],
  ['"a\\"b\\\\"', 'a"b\\'],
  ['"\\x63\\u{7_5}r\\\n   l\\n"', "curl\n"],
  ['b"\\x41"', "A"],
  ['c"/*"', "/*"],
  ['r"\\"', "\\"],
  ['r##"a"#\n"##', 'a"#\n'],
  ['br#"""#', '"'],
  ['cr"\\n"', "\\n"],
];
const BLANKS = [" ", "\n", "\r\n", "\u2028", ' // "\n', " /// '\n", ' /* /* " */ \n */ ', " /**/ ", " /*/ */ "];

it.each(PIECES)("reads %j as one token", (text, value) => {
  expect(values(text)).toEqual([value]);
});

it.each([
  ["\uFEFFa", "a"],
  ['#!/bin/sh "\na', "a"],
  ["\uFEFF#!/bin/sh\na", "a"],
  ["#![a]", "# ! [ a ]"],
  ["#! /* c */\n[a]", "# ! [ a ]"],
  ["#! /** doc */ [a]\nb", "b"],
  ["f<'a>(x: &'a T)", "f < 'a > ( x : & 'a T )"],
  ['"a"r"\\"" b', 'a " b'],
  ["// one\rline\nb", "b"],
])("splits %j", (text, expected) => {
  expect(values(text).join(" ")).toBe(expected);
});

it.each([
  ['a\n"b', "a string has no end"],
  ['a\nr#"b"', "a string has no end"],
  ["a\n/* /* */", "a comment has no end"],
  ["a\n(b", "a bracket has no partner"],
  ["(a\n]", "a bracket has no partner"],
])("tells what is wrong with %j", (text, reason) => {
  expect(tokenize(text).fault).toEqual({ line: 2, reason });
});

it("stops at the limit", () => {
  expect(tokenize("a b c", 2)).toMatchObject({ tokens: { all: { length: 2 } }, fault: { line: 1 } });
});

it.each(seeds(20))("finds each token and its line between any comments (seed %i)", (seed) => {
  const { pick } = dice(seed);
  let text = "";
  const expected = Array.from({ length: 200 }, () => {
    text += pick(BLANKS);
    const [piece, value] = pick(PIECES);
    const line = text.split("\n").length;
    text += piece;
    return { value, line };
  });
  expect(tokenize(text)).toMatchObject({ tokens: { all: expected }, fault: undefined });
});

it.each(['"\\', "/*", "r#", "'", "(", "é", "#"])("survives a long run of %j", (piece) => {
  expect(tokenize(`a ${piece.repeat(200_000)}`).tokens.text(0)).toBe("a");
});
