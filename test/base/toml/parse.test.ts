import fc from "fast-check";
import { expect, it } from "vitest";
import { Failure } from "../../../src/base/failure.ts";
import { parseToml } from "../../../src/base/toml/parse.ts";
import { documents } from "./documents.ts";

const parsed = (text: string) => parseToml({ path: "deny.toml", text });

it.each([
  ["a = 1\n<<<<<<< HEAD\nb = 1\n=======\nb = 2\n>>>>>>> x\n", "line 2: it has merge conflict markers"],
  ["a = [\r\n<<<<<<< HEAD\r\n1,\r\n=======\r\n]\r\n", "line 2: it has merge conflict markers"],
  ["a = “MIT”\n", "line 1: it has curly quotes"],
  ['a = 1\nb = ["MIT”]\n', "line 2: it has curly quotes"],
  ['[[package]]\nname = "ser', "line 2: it ends in the middle of an entry"],
  ['a = [\n "x",\n', "it ends in the middle of an entry"],
  ['a = [\n "x"\n', "it ends in the middle of an entry"],
  ["a = 1\n[[pack", "line 2: it ends in the middle of an entry"],
  ["[a]\n[b]\n[a]", "line 3: a key or table is defined twice"],
  ["a = deny\n", "a word stands without quotes"],
  ["a = deny", "a word stands without quotes"],
  ['a = "x\nb = 1\n', "line 1: a string is not closed"],
  ['a = "C:\\dir"\n', "escape sequence"],
  ['a = ["x" "y"]\n', "a comma or a closing bracket is missing"],
  ['a = ["x" "y"]', "a comma or a closing bracket is missing"],
  ["a =\u00a01\n", "an invisible character"],
  [`a = ${"[".repeat(5000)}`, "nested more than 128 levels"],
  [`${"a.".repeat(50_000)}a = 1`, "nested more than 128 levels"],
])("names the cause of fault %#", (text, cause) => {
  expect(() => parsed(text)).toThrow(cause);
});

it("accepts the inline tables that cargo-deny accepts", () => {
  expect(parsed('a = [{\n b = 1, # c\n c\n =\n "x",\n}]')).toEqual({ a: [{ b: 1, c: "x" }] });
  expect(() => parsed("a =\n1")).toThrow(Failure);
});

it("does not take many dots in a string for depth", () => {
  expect(parsed(`a = "${".".repeat(500)}"`).a).toHaveLength(500);
});

it("answers a damaged document with a result or a failure that has a place and a next step", () => {
  const damage = fc.constantFrom("", "\n", '"', "'", "[", "]", "{", "}", "=", ".", "\\", "\0", "\r");
  const property = fc.property(documents, fc.nat(), fc.nat(30), damage, ({ text }, at, length, insert) => {
    const start = at % (text.length + 1);
    try {
      parsed(text.slice(0, start) + insert + text.slice(start + length));
    } catch (error) {
      expect(error).toBeInstanceOf(Failure);
      expect(error).toMatchObject({ place: { span: expect.anything() }, remedy: expect.any(String) });
    }
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

it("takes a line that starts with # for a comment, except within a string", () => {
  const read = (text: string) => parseToml({ path: "deny.toml", text });
  expect(read('a = [\r\n  # "no",\r\n  "yes",\r\n]\r\n# b = 1')).toEqual({ a: ["yes"] });
  expect(read('a = """\n# kept\n"""')).toEqual({ a: "# kept\n" });
  expect(() => read("\n# a bell: \x07\n")).toThrow("deny.toml");
});
