import { expect, it } from "vitest";
import { closestName, likenessOf } from "../../../src/evidence/changes/similar-names.ts";
import { WELL_KNOWN_CRATES } from "../../../src/evidence/changes/well-known-crates.ts";
import { dice, seeds } from "../../support/random.ts";

it.each([
  ["rustdecimal", "rust_decimal", "separators"],
  ["oncecell", "once_cell", "separators"],
  ["lazystatic", "lazy_static", "separators"],
  ["bit-flags", "bitflags", "separators"],
  ["t0kio", "tokio", "look-alike"],
  ["rnemchr", "memchr", "look-alike"],
  ["if-cfg", "cfg-if", "word-order"],
  ["windows-service-rs", "windows-service", "affix"],
  ["rust-anyhow", "anyhow", "affix"],
  ["faster_log", "fast_log", "affix"],
  ["reqwets", "reqwest", "transposition"],
  ["serd", "serde", "edit"],
  ["tracings", "tracing", "edit"],
  ["proc-macro1", "proc-macro2", "edit"],
  ["tracing-subscribed2", "tracing-subscriber", "edit"],
])("takes %s for %s", (name, known, likeness) => {
  expect(closestName(name, WELL_KNOWN_CRATES)).toEqual({ name: known, likeness });
});

it.each([
  ["serde", "serde"],
  ["log", "lug"],
  ["sha2", "sha3"],
  ["base32", "base64"],
  ["openssl", "openssl-sys"],
  ["tokio", "tokio-util"],
  ["gix-path", "gix-pack"],
])("tells %s from %s", (name, other) => {
  expect(likenessOf(name, other)).toBeUndefined();
});

it.each(seeds(10))("finds any slip in a long name, from either side (seed %i)", (seed) => {
  const { pick, upTo } = dice(seed);
  for (const name of WELL_KNOWN_CRATES.filter((each) => each.replace(/[-_]/g, "").length > 5)) {
    const at = upTo(name.length) - 1;
    const slipped = name.slice(0, at) + pick(["", "Q", `${name[at]}z`]) + name.slice(at + 1);
    expect(likenessOf(slipped, name), slipped).toBeDefined();
    expect(likenessOf(name, slipped)).toBe(likenessOf(slipped, name));
  }
});
