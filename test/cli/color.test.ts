import { expect, it } from "vitest";
import { usesColor } from "../../src/cli/color.ts";

const terminal = { isTerminal: true, columns: 80, write() {} };

it.each([
  [{}, true],
  [{ NO_COLOR: "1" }, false],
  [{ NO_COLOR: "" }, true],
  [{ TERM: "dumb" }, false],
  [{ CARGO_TERM_COLOR: "never" }, false],
  [{ CARGO_TERM_COLOR: "auto", NO_COLOR: "1" }, false],
  [{ CARGO_TERM_COLOR: "always", NO_COLOR: "1" }, true],
])("on a terminal with %j colour is %s", (variables, expected) => {
  expect(usesColor(undefined, terminal, variables)).toBe(expected);
});
