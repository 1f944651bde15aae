import { describe, expect, test } from "vitest";
import { pageOf, recordOf } from "../../../../src/evidence/advisories/advisory.ts";
import { parseAdvisory } from "../../../../src/evidence/advisories/rustsec/parse.ts";
import { advisoryText } from "../../../support/advisories.ts";

const parse = (text: string) => parseAdvisory({ path: "A.md", text });
const fenced = (toml: string) => `\`\`\`toml\n${toml}\n\`\`\`\n\n# Title\n\nText.\n`;
const HEAD = 'id = "X-1"\npackage = "p"\ndate = "2020-01-02"';

describe("an advisory file", () => {
  test("gives its record, with nulls for what is not set", () => {
    const advisory = parse(
      advisoryText({ package: "p", aliases: ["CVE-2020-1"], description: "One.\n\n```rust\nx\n```" }),
    );
    expect(recordOf(advisory)).toMatchObject({
      id: "RUSTSEC-2020-0001",
      title: "Invented problem",
      description: "One.\n\n```rust\nx\n```",
      aliases: ["CVE-2020-1"],
      cvss: null,
      withdrawn: null,
      license: "CC0-1.0",
    });
  });

  test("is read as TOML, not line by line", () => {
    const advisory = parse(
      fenced(`versions.patched = [ # was ["<9"]
  '>= 1.2.3', "0.9.1",
]
[advisory]
"id" = 'X-1'
package = "\\u0070"
date = 2020-01-02
source = "registry+https://github.com/rust-lang/crates.io-index"
added-later = true
[affected]
functions = { "p::b" = ["< 1"], "p::a" = [] }`),
    );
    expect(advisory).toMatchObject({ id: "X-1", package: "p", date: "2020-01-02", source: { isCratesIo: true } });
    expect(advisory.versions.patched).toEqual([">=1.2.3", "^0.9.1"]);
    expect(advisory.affected).toEqual({ arch: [], os: [], functions: { "p::a": [], "p::b": ["<1"] } });
  });

  test("may lack the [advisory] header and have Windows line ends", () => {
    const advisory = parse(fenced(`${HEAD}\n[versions]\npatched = []`).replaceAll("\n", "\r\n"));
    expect(advisory).toMatchObject({ id: "X-1", title: "Title", description: "Text." });
  });

  test.each([
    ["# Only text", "has no complete"],
    ["```toml\nid = 'X-1'", "has no complete"],
    [fenced(HEAD), "'versions' in the advisory A.md is missing"],
    [fenced('id = "X-1"\n[versions]'), "'package' in the advisory A.md is missing"],
    [fenced(`${HEAD}\nwithdrawn = "2020-02-30"\n[versions]`), "is not a date"],
    [fenced(`${HEAD}\n[versions]\npatched = ">=1"`), "is not a list of strings"],
    [fenced(`${HEAD}\n[versions]\npatched = ["soon"]`), "no version requirement"],
    [fenced(`${HEAD}\nsource = "crates.io"\n[versions]`), "does not start with registry+"],
    [fenced("id = "), "A.md"],
  ])("is refused if broken: %j", (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });
});

test("only the ids of known issuers have a page", () => {
  expect(pageOf("GHSA-abcd-1")).toBe("https://github.com/advisories/GHSA-abcd-1");
  expect(pageOf("ACME-1")).toBeUndefined();
});
