import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { KeyPlace } from "../../../src/base/place.ts";
import { lineSpan, locatePath, positionOf, spanOf } from "../../../src/base/toml/locate.ts";
import { parseToml } from "../../../src/base/toml/parse.ts";
import { documents, entriesOf } from "./documents.ts";

function textAt(text: string, keyPath: KeyPlace["keyPath"], more: Partial<KeyPlace> = {}) {
  const { start, end } = spanOf({ file: { path: "", text }, keyPath, ...more });
  return text.slice(start, end);
}

const parsed = (text: string) => parseToml({ path: "", text });

describe("spanOf", () => {
  it("finds every key and value of any document", () => {
    const property = fc.property(documents, ({ values, text }) => {
      expect(parsed(text)).toEqual(values);
      for (const [keyPath, value] of entriesOf(values)) {
        const { form } = locatePath({ path: "", text }, keyPath)[keyPath.length];
        if (form === "inline") expect(parsed(`x = ${textAt(text, keyPath)}`).x).toEqual(value);
        else expect(typeof value).toBe("object");
        const name = keyPath.at(-1);
        if (typeof name === "string")
          expect(parsed(`${textAt(text, keyPath, { part: "key" })} = 1`)).toEqual({ [name]: 1 });
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("stays inside any text", () => {
    const noise = fc.string({ unit: fc.constantFrom(..."a.=[]{},#'\"\\\n\r \0\uFEFF"), maxLength: 40 });
    const property = fc.property(noise, fc.array(fc.constantFrom("a", "", 0), { maxLength: 3 }), (text, keyPath) => {
      const { start, end } = spanOf({ file: { path: "", text }, keyPath, within: { start: 1, end: 9 } });
      return 0 <= start && start <= end && end <= text.length;
    });
    fc.assert(property, { seed: 2, numRuns: 5000 });
    expect(textAt(`a = ${"[".repeat(100_000)}`, ["b"])).toBe("");
  });

  it("gives a table's header as its value, and all its lines as its entry", () => {
    const text = "[[p]]\nx = 1\n\n[[p]] # two\nx = 2\n# next\n[q]\n";
    expect(textAt(text, ["p", 1])).toBe("[[p]]");
    expect(textAt(text, ["p", 1], { part: "entry" })).toBe("[[p]] # two\nx = 2");
  });

  it("falls back on the nearest table that is written", () => {
    expect(textAt("[a]\nb = 1", ["a", "c", "d"], { part: "key" })).toBe("[a]");
  });

  it("narrows to a part of a string, unless an escape has shifted it", () => {
    const within = { start: 4, end: 6 };
    expect(textAt('a = "MIT OR X"', ["a"], { within })).toBe("OR");
    expect(textAt("a = '''\nMIT OR X'''", ["a"], { within })).toBe("OR");
    expect(textAt('a = "\\u004dIT OR X"', ["a"], { within })).toBe('"\\u004dIT OR X"');
  });

  it("keeps a date with a time in one piece", () => {
    expect(textAt("a = [1979-05-27 07:32:00Z , 2] # c", ["a", 0])).toBe("1979-05-27 07:32:00Z");
  });
});

it("counts lines at either kind of line end, and columns in characters", () => {
  const file = { path: "", text: "a\r\n😀é x\nlast" };
  expect(positionOf(file, file.text.indexOf("x"))).toEqual({ line: 2, column: 4 });
  const lines = [1, 2, 3].map((line) => file.text.slice(lineSpan(file, line).start, lineSpan(file, line).end));
  expect(lines).toEqual(["a", "😀é x", "last"]);
});
