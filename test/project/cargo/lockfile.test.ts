import fc from "fast-check";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parseCargoLayout, parseLockfile } from "../../../src/project/cargo/lockfile.ts";
import { projectFiles } from "../../support/project.ts";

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

describe("the reader of Cargo's own layout", () => {
  const text = String(
    projectFiles({ root: { dependencies: { a: "1", b: "1" } }, crates: [{ name: "a" }, { name: "b" }] })["Cargo.lock"],
  );

  test("takes what Cargo writes, with either line end", () => {
    expect(parseCargoLayout(`# Generated.\n${text}`)).toEqual(parseToml(text));
    expect(parseCargoLayout(text.replaceAll("\n", "\r\n"))).toEqual(parseToml(text));
  });

  test("declines a changed text, or reads it as a TOML parser does", () => {
    const insertion = fc.constantFrom("", '"', "\\", "\n", "\r", "#", " ", ",", "]", "x", "\0");
    const agrees = (at: number, removed: number, inserted: string) => {
      const changed = text.slice(0, at) + inserted + text.slice(at + removed);
      const read = parseCargoLayout(changed);
      if (read) expect(read).toEqual({ package: [], ...parseToml(changed) });
    };
    fc.assert(fc.property(fc.nat(text.length), fc.nat(30), insertion, agrees), { seed: 5, numRuns: 5000 });
  });
});
