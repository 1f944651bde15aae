import { zlibOf } from "./about.ts";
import { fontWith, OPEN_FONT } from "./fonts.ts";
import type { CrateSpec } from "./project.ts";

/** It says MIT, and compiles a C library under Zlib. */
export const SQUEEZE: CrateSpec = {
  name: "squeeze",
  files: {
    "build.rs": 'fn main() { cc::Build::new().file("vendor/squeeze.c").compile("squeeze"); }',
    "vendor/squeeze.c": "int squeeze;\n",
    "vendor/LICENSE": zlibOf("Squeeze Makers"),
  },
};

/** It says MIT, and embeds a font that has no license file. */
export const TITLES: CrateSpec = {
  name: "titles",
  files: { "src/lib.rs": 'const FONT: &[u8] = include_bytes!("sans.ttf");', "src/sans.ttf": fontWith(OPEN_FONT) },
};
