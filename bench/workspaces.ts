import { type CrateSpec, type PackageSpec, type ProjectSpec, projectFiles } from "../test/support/project.ts";
import type { Files } from "../test/support/scratch.ts";

const POLICY = '[licenses]\nallow = ["MIT"]\n';

const ADVISORY = `\`\`\`toml
[advisory]
id = "RUSTSEC-2020-9000"
package = "c0"
date = "2020-01-01"

[versions]
patched = [">= 0.1.0"]
\`\`\`

# An invented flaw

It is there so that the database is not empty.
`;

const range = (size: number) => Array.from({ length: size }, (_, index) => index);

/** A tree four wide, where each package also uses the last one, as real crates share a few at the bottom. */
function below(index: number, size: number) {
  const children = range(4).map((offset) => 4 * index + 1 + offset);
  return [...new Set([...children, size - 1])].filter((child) => child > index && child < size);
}

function registryCrates(size: number, dependenciesOf: (index: number) => number[]): ProjectSpec {
  const crates = range(size).map(
    (index): CrateSpec => ({
      name: `c${index}`,
      dependencies: Object.fromEntries(dependenciesOf(index).map((child) => [`c${child}`, "1"])),
      features: { default: ["std"], std: dependenciesOf(index).map((child) => `c${child}/std`) },
    }),
  );
  return { root: { dependencies: { c0: "1" } }, crates, policy: POLICY };
}

function members(size: number): ProjectSpec {
  const member = (index: number): PackageSpec => ({
    name: `m${index}`,
    dependencies: Object.fromEntries(below(index, size).map((child) => [`m${child}`, { path: `../m${child}` }])),
  });
  return { members: range(size).map(member), policy: POLICY };
}

export const SHAPES: Record<string, (size: number) => ProjectSpec> = {
  crates: (size) => registryCrates(size, (index) => below(index, size)),
  members,
  chain: (size) => registryCrates(size, (index) => (index + 1 < size ? [index + 1] : [])),
  diagnostics: (size) => ({ ...SHAPES.crates(size), policy: "" }),
};

/** A workspace, with an advisory database that has no history in `advisory-db`. */
export function generatedFiles(shape: string, size: number): Files {
  return { ...projectFiles(SHAPES[shape](size)), "advisory-db/crates/c0/RUSTSEC-2020-9000.md": ADVISORY };
}
