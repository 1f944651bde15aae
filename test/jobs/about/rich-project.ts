import { METADATA } from "../../report/about/template-cases.ts";
import { APACHE, mitOf } from "../../support/about.ts";
import type { ProjectSpec } from "../../support/project.ts";

const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, ""]));

/** A workspace that gives each field of a package record something to say. */
export const RICH_PROJECT: ProjectSpec = {
  root: {
    dependencies: { "tool-kit": { path: "tool-kit" } },
    package: { edition: "2015", metadata: METADATA },
    files: { LICENSE: mitOf("App"), ...empty("examples/only.rs", "examples/undeclared.rs") },
  },
  tables: { example: [{ name: "only", "crate-type": ["cdylib"] }] },
  workspace: { package: { authors: ["Ann <ann@example.com>"] } },
  members: [
    {
      name: "tool-kit",
      license: "MIT/Apache-2.0",
      dependencies: { short: { package: "leaf", version: "1", optional: true } },
      targets: { 'cfg(any(unix,target_os="wasi"))': { build: { macros: ">= 1, < 2" } } },
      features: { default: ["short"] },
      package: { authors: { workspace: true }, "rust-version": "1.70", keywords: ["k"], description: "A <kit>" },
      files: {
        "LICENSE-APACHE": APACHE,
        ...empty(
          "README.md",
          "build.rs",
          "src/main.rs",
          "src/bin/nested/main.rs",
          "examples/demo.rs",
          "tests/smoke.rs",
        ),
      },
    },
  ],
  crates: [
    { name: "leaf", license: "Zlib", package: { repository: "https://example.com/leaf" } },
    { name: "macros", procMacro: true, files: { "legal/COPYING": mitOf("Mac").replaceAll("\n", "\r\n") } },
  ],
  files: { "about.toml": 'accepted = ["Apache-2.0", "MIT", "Zlib"]' },
};
