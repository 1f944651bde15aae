import { expect, it } from "vitest";
import { FileFinder, MAX_SOURCE_BYTES } from "../../../src/evidence/rust/file-finder.ts";
import { walkFrom } from "../../../src/evidence/rust/walk.ts";
import { crateFiles } from "../../support/crate-files.ts";
import type { Files } from "../../support/scratch.ts";

const walk = (root: string, files: Files = {}) =>
  walkFrom(new FileFinder(crateFiles({ "src/lib.rs": root, ...files })), "./src/lib.rs");
const namesIn = (root: string) => walk(root).sources[0].tokens.all.map(({ text }) => text);

it.each<[string, Files]>([
  ["mod a; pub(crate) mod r#b;", { "src/a.rs": "", "src/b/mod.rs": "" }],
  ["mod a;", { "src/a.rs": 'mod b; #[path = "c.rs"] mod c;', "src/a/b.rs": "", "src/c.rs": "" }],
  ["mod a { mod b { mod c; } }", { "src/a/b/c.rs": "" }],
  ['#[path = "../x/y.txt"] #[doc = ""] pub mod a;', { "x/y.txt": "mod b;", "x/b.rs": "" }],
  ['#[path = "d"] mod a { mod b; }', { "src/d/b.rs": "" }],
  ['#[cfg_attr(unix, cfg_attr(a, path = "u.rs"))] mod a;', { "src/u.rs": "", "src/a.rs": "" }],
  ['include!("x/y.in");', { "src/x/y.in": 'include!["z.in"]; mod m;', "src/x/z.in": "", "src/x/m.rs": "" }],
  ['std::include!(::core::concat!(env!("CARGO_MANIFEST_DIR"), "/x", ".rs",));', { "x.rs": "" }],
  ["cfg_if! { if #[cfg(test)] { mod t; } else { mod a; } }", { "src/a.rs": "" }],
  ["#[cfg(any(test, unix))] mod a; #[cfg(not(test))] mod b;", { "src/a.rs": "", "src/b.rs": "" }],
  ["mod m;", { "src/m.rs": "macro_rules! all { () => { mod a; } }", "src/a.rs": "" }],
  ['#[path = "lib.rs"] mod again; mod upper;', { "src/UPPER.rs": "" }],
])("follows %s", (root, files) => {
  const { sources, unread } = walk(root, { ...files, "src/unused.rs": "" });
  expect(sources.map(({ path }) => path).sort()).toEqual(["src/lib.rs", ...Object.keys(files)].sort());
  expect(unread).toEqual([]);
});

it("lists included data without reading it as code", () => {
  const { sources } = walk('const A: &str = include_str!("a.txt"); include_bytes!("../b");', {
    "src/a.txt": '"',
    b: "",
  });
  expect(sources.map(({ data }) => [...data.values()])).toEqual([["src/a.txt", "b"]]);
});

it.each([
  "#[cfg(test)] mod tests { gone }",
  "#[inline] #[cfg(all(unix, test))] pub fn gone<A, B>() { gone }",
  "#[test] fn a() { gone }",
  "#![no_std] #[cfg(doctest)] mod gone;",
  "mod a { #![cfg(test)] gone }",
  "quote! { mod gone; }",
  "// mod gone;\n",
])("leaves out %s", (code) => {
  const names = namesIn(`${code} fn kept() {}`);
  expect(names).toContain("kept");
  expect(names).not.toContain("gone");
});

it.each([
  "fn a<#[cfg(test)] const N: usize>() { kept }",
  "struct A { #[cfg(test)] pub a: u8, kept: u8 }",
  "fn a() { match b { #[cfg(test)] 1 => (), _ => kept } }",
  '#[cfg(feature = "test")] fn kept() {}',
  "#[cfg(all())] fn kept() {}",
  "macro_rules! quote { ($($t:tt)*) => { $($t)* } } quote! { kept }",
])("keeps the code in %s", (code) => {
  expect(namesIn(code)).toContain("kept");
});

it.each<[string, Files, string, string]>([
  ["mod a;", {}, "missing", "src/lib.rs"],
  ['use std::{include as i}; i!("a.rs");', {}, "computed", "src/lib.rs"],
  ['#[path = "/etc/passwd"] mod a;', {}, "missing", "src/lib.rs"],
  ['#[cfg_attr(unix, path = "../../other/a.rs")] mod a;', { "src/a.rs": "" }, "missing", "src/lib.rs"],
  ['include!(concat!(env!("OUT_DIR"), "/a.rs"));', {}, "generated", "src/lib.rs"],
  ['include!(env!("ELSEWHERE"));', {}, "computed", "src/lib.rs"],
  ["macro_rules! m { ($a:ident) => { mod $a; } }", {}, "computed", "src/lib.rs"],
  ["mod a;", { "src/a.rs": Buffer.of(0xff) }, "malformed", "src/a.rs"],
  ["mod a;", { "src/a.rs": '"' }, "malformed", "src/a.rs"],
  ["mod a;", { "src/a.rs": Buffer.alloc(MAX_SOURCE_BYTES + 1, " ") }, "too-large", "src/a.rs"],
  ["mod a;".repeat(20_001), { "src/a.rs": "" }, "too-large", "src/lib.rs"],
  [`${"mod a {".repeat(5000)} mod b; ${"}".repeat(5000)}`, {}, "computed", "src/lib.rs"],
])("says what it could not read (%#)", (root, files, cause, path) => {
  expect(walk(root, files).unread).toMatchObject([{ cause, path }]);
});
