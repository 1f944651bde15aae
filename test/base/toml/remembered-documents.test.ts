import { expect, test } from "vitest";
import { Cache } from "../../../src/base/cache/cache.ts";
import { CacheTables } from "../../../src/base/cache/tables.ts";
import { parseToml, rememberingParser } from "../../../src/base/toml/parse.ts";
import { makeMachine } from "../../support/machine.ts";

/** Each call is a run of its own on one cache. */
function parserOverRuns() {
  const cache = new Cache(makeMachine().start().environment);
  return (text: string) => {
    const table = new CacheTables(cache, "scope").table<never>("documents");
    const document = rememberingParser(table)({ path: "Cargo.toml", text });
    table.save();
    return document;
  };
}

test.each([
  'a = [1, "two", { b = true }]',
  "a = { when = 2020-01-02 }",
  "a = [inf, nan]",
  "a = 9223372036854775807",
  '"__proto__" = { a = 1 }',
])("%s is the same when it is read again", (text) => {
  const parse = parserOverRuns();
  const fresh = parseToml({ path: "Cargo.toml", text });
  expect([parse(text), parse(text)]).toEqual([fresh, fresh]);
});

test("other text at the same path is parsed anew", () => {
  const parse = parserOverRuns();
  expect([parse("a = 1"), parse("a = 2")]).toEqual([{ a: 1 }, { a: 2 }]);
});
