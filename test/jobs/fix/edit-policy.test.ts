import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { KeyPath } from "../../../src/base/place.ts";
import { isTable, parseToml } from "../../../src/base/toml/parse.ts";
import { editPolicy, type PolicyEdit } from "../../../src/jobs/fix/edit-policy.ts";
import { documents, entriesOf } from "../../base/toml/documents.ts";

const at = (...keyPath: KeyPath) => ({ file: { path: "", text: "" }, keyPath });
const remove = (...keyPath: KeyPath): PolicyEdit => ({ kind: "remove", place: at(...keyPath) });
const set = (keyPath: KeyPath, value: unknown): PolicyEdit => ({ kind: "set", place: at(...keyPath), value });
const append = (keyPath: string[], value: unknown): PolicyEdit => ({ kind: "append", keyPath, value });
const move = (key: string, ...keyPath: string[]): PolicyEdit => ({ kind: "move", place: at(key), keyPath });
const edited = (text: string, ...edits: PolicyEdit[]) => editPolicy(text, [edits]);

describe("layout", () => {
  it.each([
    ['a = ["x", "y", "z"]', [0], 'a = ["y", "z"]'],
    ['a = ["x", "y", "z"]', [1], 'a = ["x", "z"]'],
    ['a = [ "x", "y", "z" ] # c', [1, 2], 'a = [ "x" ] # c'],
    ['a = ["x", "y"]', [1, 0, 1], "a = []"],
    ['a = [\n  # x\n  # too\n  "x", # why x\n  # y\n  "y", # why y\n]\n', [0], 'a = [\n  # y\n  "y", # why y\n]\n'],
    ['a = [\r\n  # all\r\n\r\n  # x\r\n  "x",\r\n  "y",\r\n]', [0], 'a = [\r\n  # all\r\n\r\n  "y",\r\n]'],
    ['a = [\n  # w\n  #"w",\n  #{ v = 1 },\n  # x\n  "x",\n]', [0], 'a = [\n  # w\n  #"w",\n  #{ v = 1 },\n]'],
    ['a = [\n  "x", # why\n       # x\n  "y",\n]', [0], 'a = [\n  "y",\n]'],
    ['a = [\n  "x", # why\n       # x\n  "y",\n]', [1], 'a = [\n  "x", # why\n       # x\n]'],
    ['a = [\n  # both\n  "x", "y",\n]', [0], 'a = [\n  # both\n  "y",\n]'],
    ['a = [\n  """\n  # text""",\n  "y",\n]', [1], 'a = [\n  """\n  # text""",\n]'],
    ["# file\n[[a]]\nx = 1\n\n# two\n[[a]]\nx = 2\n\n[[a]]\nx = 3\n", [0, 1], "# file\n\n[[a]]\nx = 3\n"],
    ['a = [\r\n  "x",\r\n  { y = 1 }\r\n]\r\n', [1], 'a = [\r\n  "x",\r\n]\r\n'],
    ["[[a]]\nx = 1\n\n[[a]]\nx = 2\n[[a.b]]\ny = 1\n\n# z\n[z]\n", [1], "[[a]]\nx = 1\n\n# z\n[z]\n"],
  ])("removes items from %j", (text, indices, expected) => {
    expect(edited(text, ...indices.map((index) => remove("a", index)))).toBe(expected);
  });

  it("leaves an empty list in place of the last table", () => {
    expect(edited("[b]\nx = 1\n\n[[b.a]]\ny = 1\n", remove("b", "a", 0))).toBe("[b]\nx = 1\na = []\n");
  });

  it.each([
    ["", '[b]\ns = [\n    "n",\n]\n'],
    ["[b]\nx = 1 # c\n\n[c]\n", '[b]\nx = 1 # c\ns = [\n    "n",\n]\n\n[c]\n'],
    ['[b]\ns = ["x"]\n', '[b]\ns = ["x", "n"]\n'],
    ['[b]\r\ns = [\r\n\t"x" # c\r\n]\r\n', '[b]\r\ns = [\r\n\t"x", # c\r\n\t"n",\r\n]\r\n'],
    ['[b]\ns = [\n    #"x",\n]\n', '[b]\ns = [\n    #"x",\n    "n",\n]\n'],
    ['[[b.s]]\nname = "x"\n', '[[b.s]]\nname = "x"\n\n[[b.s]]\ncrate = "n"\n'],
    ['[b]\ns = ["n"]\n', '[b]\ns = ["n"]\n'],
  ])("appends to %j", (text, expected) => {
    expect(edited(text, append(["b", "s"], "n"))).toBe(expected);
  });

  it("gives a new key the line of the one that it succeeds", () => {
    const text = '[a]\n# above\nold = "X" # behind\nz = 1\n';
    expect(edited(text, set(["a", "new"], "x"), remove("a", "old"))).toBe('[a]\n# above\nnew = "x" # behind\nz = 1\n');
  });

  it("moves a pair with its comments", () => {
    const text = '# top\n\n# above\nt = [\n  "x", # in\n] # behind\n\n[g]\ny = 1\n';
    expect(edited(text, move("t", "g", "t"))).toBe('# top\n\n[g]\ny = 1\n# above\nt = [\n  "x", # in\n] # behind\n');
  });
});

describe("in any document", () => {
  /** A table that only its keys implied is gone with the last of them, which changes no meaning. */
  const leaves = (value: unknown) =>
    Object.fromEntries(
      entriesOf(value)
        .filter(([path, item]) => !(isTable(item) && typeof path.at(-1) === "string"))
        .map(([path, item]) => [JSON.stringify(path), typeof item === "object" ? Array.isArray(item) : item]),
    );
  const below = (value: unknown, path: KeyPath) => path.reduce((each, key) => Reflect.get(Object(each), key), value);

  function holds(change: (copy: object, path: KeyPath, value: unknown) => PolicyEdit | undefined) {
    const property = fc.property(documents, ({ values, text }) => {
      for (const [path, value] of entriesOf(values)) {
        const copy = JSON.parse(JSON.stringify(values));
        const edit = change(copy, path, value);
        if (edit) expect(leaves(parseToml({ path: "", text: edited(text, edit) }))).toEqual(leaves(copy));
      }
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  }

  const isNamed = (path: KeyPath): path is string[] => path.every((key) => typeof key === "string");

  it("removes just the entry", () =>
    holds((copy, path) => {
      const parent = below(copy, path.slice(0, -1));
      if (Array.isArray(parent)) parent.splice(Number(path.at(-1)), 1);
      else Reflect.deleteProperty(Object(parent), String(path.at(-1)));
      return remove(...path);
    }));

  it("adds just the key", () =>
    holds((copy, path, value) => {
      if (!isTable(value)) return undefined;
      Object.assign(Object(below(copy, path)), { new: 1 });
      return set([...path, "new"], 1);
    }));

  it("adds just the item", () =>
    holds((copy, path, value) => {
      if (!isNamed(path) || typeof value !== "object") return undefined;
      const target = below(copy, path);
      if (Array.isArray(target)) target.push({ new: 1 });
      else Object.assign(Object(target), { table: { list: [{ new: 1 }] } });
      return append(Array.isArray(target) ? path : [...path, "table", "list"], { new: 1 });
    }));

  it("moves just the value", () =>
    holds((copy, path, value) => {
      const [key] = path;
      if (path.length > 1 || key === "a" || !isTable(Reflect.get(copy, "a") ?? {})) return undefined;
      Reflect.deleteProperty(copy, key);
      Reflect.set(copy, "a", { ...Reflect.get(copy, "a"), b: value });
      return move(String(key), "a", "b");
    }));
});
