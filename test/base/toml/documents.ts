import fc from "fast-check";
import type { KeyPath } from "../../../src/base/place.ts";
import { formatKey, formatValue } from "../../../src/base/toml/format.ts";

type Value = string | number | boolean | Value[] | Table;
type Table = { [key: string]: Value };

const key = fc.constantFrom("a", "b", "package", "c-d", "e_f", "g.h", "i j", "é", "#", '"', "=", "]");
const text = fc.string({ unit: fc.constantFrom(..."ab #,=[]{}'\"\\\n.é😀"), maxLength: 6 });

const { table } = fc.letrec<{ table: Table; value: Value }>((tie) => ({
  table: fc.dictionary(key, tie("value"), { maxKeys: 4, noNullPrototype: true }),
  value: fc.oneof(
    { maxDepth: 3, depthSize: "xlarge" },
    fc.oneof(text, fc.integer(), fc.boolean()),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.array(tie("table"), { maxLength: 3 }),
    tie("table"),
  ),
}));

const isTable = (value: Value): value is Table => typeof value === "object" && !Array.isArray(value);

/** Writes a table in one of the many ways that TOML allows, as `choices` say. */
function write(document: Table, choices: number[]) {
  let turn = 0;
  const pick = <T>(...options: T[]) => options[choices[turn++ % choices.length] % options.length];
  const newline = pick("\n", "\r\n");
  const end = () => pick("", "", " # ] } = 'x\"", newline, `${newline}# a = 1`) + newline;
  const dotted = (keys: string[]) => keys.map(formatKey).join(pick(".", " . "));

  function inline(value: Value): string {
    if (typeof value === "string" && /^[^'\n]+$/.test(value))
      return pick(`'${value}'`, `'''${value}'''`, formatValue(value));
    if (typeof value === "string") return pick(formatValue(value), `""${formatValue(value)}""`);
    if (typeof value !== "object") return String(value);
    const members = Array.isArray(value) ? value.map(inline) : Object.entries(value).flatMap(([k, v]) => pairs([k], v));
    const [open, close] = Array.isArray(value) ? "[]" : "{}";
    if (members.length === 0 || pick(true, false)) return open + members.join(pick(",", ", ", " , ")) + close;
    const lines = members.map((member, i) => `  ${member}${i < members.length - 1 ? "," : pick(",", "")}${end()}`);
    return open + end() + lines.join("") + close;
  }

  function pairs(keys: string[], value: Value): string[] {
    if (isTable(value) && Object.keys(value).length > 0 && pick(true, false)) {
      return Object.entries(value).flatMap(([name, item]) => pairs([...keys, name], item));
    }
    return [dotted(keys) + pick(" = ", "=") + inline(value)];
  }

  function body(path: string[], values: Table): string {
    let [own, below] = ["", ""];
    for (const [name, value] of Object.entries(values)) {
      const keys = [...path, name];
      if (isTable(value) && pick(true, true, false)) {
        const inner = body(keys, value);
        below += inner.startsWith("[") && pick(true, false) ? inner : `[${dotted(keys)}]${end()}${inner}`;
      } else if (Array.isArray(value) && value.length > 0 && value.every(isTable) && pick(true, false)) {
        below += value.map((item) => `[[${dotted(keys)}]]${end()}${body(keys, item)}`).join("");
      } else {
        own += pairs([name], value)
          .map((pair) => pick("", "  ") + pair + end())
          .join("");
      }
    }
    return own + below;
  }

  return body([], document);
}

export const documents = fc
  .tuple(table, fc.array(fc.nat(59), { minLength: 20, maxLength: 60 }))
  .map(([values, choices]) => ({ values, text: write(values, choices) }));

/** Every value below the top, with its path. */
export function entriesOf(value: unknown, keyPath: KeyPath = []): [KeyPath, unknown][] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, item]) => {
    const path = [...keyPath, Array.isArray(value) ? Number(name) : name];
    return [[path, item] as [KeyPath, unknown], ...entriesOf(item, path)];
  });
}
