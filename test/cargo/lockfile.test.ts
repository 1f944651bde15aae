import { expect, test } from "vitest";
import { parseLockfile } from "../../src/cargo/lockfile.ts";

const GIT = "git+https://example.com/b?branch=main";
const entry = (name: string, version: string, rest = "") =>
  `[[package]]\nname = "${name}"\nversion = "${version}"\n${rest}\n`;
const parse = (...parts: string[]) => parseLockfile({ path: "Cargo.lock", text: parts.join("\n") });

test("a dependency is named by as little as tells it apart", () => {
  const { packages } = parse(
    "version = 4",
    entry("a", "1.0.0", `dependencies = ["c", "b 1.0.0", "b 2.0.0", "b 2.0.0 (${GIT})"]`),
    entry("b", "1.0.0"),
    entry("b", "2.0.0", `source = "${GIT}#abc"`),
    entry("b", "2.0.0"),
    entry("c", "1.0.0"),
  );
  expect(packages[0].dependencies.map((dependency) => packages.indexOf(dependency))).toEqual([4, 1, 3, 2]);
  expect(packages[2].source).toMatchObject({ reference: { kind: "branch", name: "main" }, commit: "abc" });
});

test("the first format keeps its checksums under [metadata], and perhaps a [root]", () => {
  const source = "registry+https://example.com/index";
  const { packages } = parse(
    '[root]\nname = "a"\nversion = "1.0.0"',
    entry("b", "1.0.0", `source = "${source}"`),
    `[metadata]\n"checksum b 1.0.0 (${source})" = "feed"`,
  );
  expect(packages.map(({ name, checksum }) => [name, checksum])).toEqual([
    ["b", "feed"],
    ["a", undefined],
  ]);
});

test.each([
  ["version = 5", "reads lockfile versions 1 to 4"],
  [entry("a", "1.0.0", 'dependencies = ["b"]'), "cut short or damaged: it refers to 'b'"],
  ['[[package]]\nname = "a"', "cut short or damaged"],
  [entry("a", "1.0.0") + entry("a", "1.0.0"), "lists a 1.0.0 twice"],
  [entry("../a", "1.0.0"), "is not a package name"],
  [entry("a", "1.0"), "is not a version"],
  [entry("a", "1.0.0", 'source = "ftp"'), "is not a source"],
])("damaged lockfile %# is refused", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});
