import fc from "fast-check";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { shortList } from "../../../src/evidence/audits/short-list.ts";
import { quoteKey, quoteString } from "../../../src/evidence/audits/store/toml-strings.ts";
import { COMMIT, DEPLOY, RUN, standardStore } from "../../support/vet.ts";

test.each([
  ["plain", '"plain"'],
  ["it's", `"it's"`],
  ['say "hi"', `'say "hi"'`],
  ["a\\b", "'a\\b'"],
  [`it's "so"`, `"""it's "so""""`],
  ["a\tb", '"a\\tb"'],
  ["one\ntwo\n", '"""\none\ntwo\n"""'],
  ["one\\\ntwo", "'''\none\\\ntwo'''"],
  [`""" and '''`, `"\\"\\"\\" and '''"`],
  ["bell\u0007", '"bell\\u0007"'],
])("%j is quoted as %s", (text, quoted) => {
  expect(quoteString(text)).toBe(quoted);
});

test("any key and string are read back as they were", () => {
  const text = fc.string({ unit: fc.constantFrom(...`"'\\\n\r\t\u0000\u007f a#.é😀`) });
  const roundTrip = fc.property(text, text, (key, value) => {
    expect({ ...parse(`${quoteKey(key)} = ${quoteString(value)}\n`) }).toEqual({ [key]: value });
  });
  fc.assert(roundTrip, { seed: 9, numRuns: 2000 });
});

test("an empty store has only its headings", () => {
  expect(Object.values(standardStore({}))).toEqual([
    '\n# cargo-vet config file\n\n[cargo-vet]\nversion = "0.10"\n',
    "\n# cargo-vet audits file\n\n[audits]\n",
    "\n# cargo-vet imports lock\n",
  ]);
});

test("audits are sorted: full ones by version, then deltas, then violations", () => {
  const subjects = [
    { violation: "1" },
    { delta: "1.0.0->1.1.0" },
    { version: "1.10.0" },
    { version: `1.2.0@git:${COMMIT}` },
    { version: "1.2.0" },
    { version: "1.2.0-rc.1" },
  ];
  const store = standardStore({ audits: { audits: { a: subjects.map((each) => ({ criteria: [RUN], ...each })) } } });
  expect(store["supply-chain/audits.toml"].match(/^(?:version|delta|violation).*/gm)).toEqual([
    'version = "1.2.0-rc.1"',
    'version = "1.2.0"',
    `version = "1.2.0@git:${COMMIT}"`,
    'version = "1.10.0"',
    'delta = "1.0.0 -> 1.1.0"',
    'violation = "^1"',
  ]);
});

test("long lists are wrapped, and a long table of dependency criteria gets its own header", () => {
  const long = Object.fromEntries(["one", "two", "three", "four"].map((name) => [name, [DEPLOY, RUN]]));
  const config = {
    "default-criteria": RUN,
    imports: { peer: { url: ["a".repeat(40), "b".repeat(40)], exclude: ["x"] } },
    policy: { long: { "dependency-criteria": long }, "short:1.0.0": { "dependency-criteria": { a: [] } } },
  };
  expect(standardStore({ config })["supply-chain/config.toml"]).toBe(`
# cargo-vet config file

default-criteria = "safe-to-run"

[cargo-vet]
version = "0.10"

[imports.peer]
url = [
    "${"a".repeat(40)}",
    "${"b".repeat(40)}",
]
exclude = ["x"]

[policy.long.dependency-criteria]
four = ["safe-to-deploy", "safe-to-run"]
one = ["safe-to-deploy", "safe-to-run"]
three = ["safe-to-deploy", "safe-to-run"]
two = ["safe-to-deploy", "safe-to-run"]

[policy."short:1.0.0"]
dependency-criteria = { a = [] }
`);
});

test("a user's name follows their id, and cannot break out of its comment", () => {
  const trusted = { a: [{ criteria: RUN, "user-id": 7, start: "2030-1-2", end: "2031-01-01" }] };
  const publisher = {
    a: [{ version: "1.0.0", when: "2030-02-02", "user-id": 7, "user-login": "eve", "user-name": "E\nx = 1" }],
  };
  const store = standardStore({ audits: { trusted }, lock: { publisher } });
  expect(store["supply-chain/audits.toml"]).toContain('user-id = 7 # E x = 1 (eve)\nstart = "2030-01-02"\n');
  expect(store["supply-chain/imports.lock"]).toContain("user-id = 7\n");
});

test.each([
  [[], ""],
  [["long", "a"], "a and long"],
  [["c", "b", "a"], "a, b, and c"],
  [["a".repeat(30), "b".repeat(30), "c".repeat(30)], `${"a".repeat(30)} and 2 others`],
  [["a", "b", "c".repeat(40)], "a, b, and 1 other"],
])("the short list of %j is %j", (names, list) => {
  expect(shortList(names)).toBe(list);
});
