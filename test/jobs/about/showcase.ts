import { APACHE, mitOf } from "../../support/about.ts";
import { HOUSE_RULES } from "../../support/license-texts.ts";
import type { CrateSpec } from "../../support/project.ts";

export const HOSTILE_NOTICE = '<script>document.title = "owned"</script></pre>\n```\n::error::no\n\u001b[2J\u202e';

/** One crate for each thing that the built-in formats show. */
export const SHOWCASE: CrateSpec[] = [
  { name: "first", package: { repository: "https://example.com/first" }, files: { LICENSE: mitOf("Ann") } },
  { name: "rewrapped", files: { LICENSE: mitOf("Ann").replaceAll(", ", ",\r\n") } },
  { name: "bare", package: { authors: ["Bea <bea@example.com>"], repository: "javascript:alert(1)" } },
  { name: "headed", files: { "src/lib.rs": `${mitOf("Cy").replace(/^/gm, "// ")}\npub fn one() {}\n` } },
  { name: "gus", license: "Apache-2.0", files: { LICENSE: APACHE, "NOTICE.txt": "Made by Gus" } },
  {
    name: "hostile",
    package: { homepage: 'https://example.com/a)"><b>' },
    files: { LICENSE: mitOf("Mallory"), NOTICE: HOSTILE_NOTICE },
  },
  { name: "unknown", license: null, files: { LICENSE: HOUSE_RULES } },
];
