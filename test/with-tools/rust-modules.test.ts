import { execFileSync } from "node:child_process";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { FileFinder } from "../../src/evidence/rust/file-finder.ts";
import { walkFrom } from "../../src/evidence/rust/walk.ts";
import { DirectoryFiles } from "../../src/project/registry/contents/directory-files.ts";
import { dice, seeds } from "../support/random.ts";
import { scratch } from "../support/scratch.ts";

/** Makes empty modules that are nested in every way. rustc refuses the tree if a file is misplaced. */
function moduleTree(seed: number) {
  const { pick, upTo } = dice(seed);
  const files: Record<string, string> = {};
  let count = 0;
  const items = (file: string, base: string, children: string, depth: number): string =>
    Array.from({ length: depth > 3 ? 0 : upTo(3) }, () => {
      const name = `m${count++}`;
      const inline = (directory: string) => `mod ${name} { ${items(file, directory, directory, depth + 1)} }`;
      const outside = (declaration: string, path: string, below = posix.dirname(path)) => {
        files[path] = items(path, posix.dirname(path), below, depth + 1);
        return declaration;
      };
      return pick([
        () => outside(`mod ${name};`, `${children}/${name}.rs`, `${children}/${name}`),
        () => outside(`pub mod ${name};`, `${children}/${name}/mod.rs`),
        () => outside(`#[path = "p/${name}.txt"] mod ${name};`, `${base}/p/${name}.txt`),
        () => outside(`#[cfg_attr(all(), path = "${name}_.rs")] mod ${name};`, `${base}/${name}_.rs`),
        () => outside(`include!("i/${name}.in");`, `${posix.dirname(file)}/i/${name}.in`),
        () => inline(`${children}/${name}`),
        () => `#[path = "d"] ${inline(`${base}/d`)}`,
        () => `#[cfg(test)] mod ${name};`,
      ])();
    }).join("\n");
  files["src/lib.rs"] = items("src/lib.rs", "src", "src", 0);
  return files;
}

it.each(seeds(15))("reads the files that rustc reads (seed %i)", (seed) => {
  const cwd = scratch(moduleTree(seed));
  const rules = execFileSync("rustc", ["--crate-type=lib", "--emit=dep-info=-", "src/lib.rs"], {
    cwd,
    encoding: "utf8",
  });
  const compiled = [...rules.matchAll(/^(src.*):$/gm)].map(([, path]) => path.replaceAll("\\", "/"));
  const { sources, unread } = walkFrom(new FileFinder(new DirectoryFiles(cwd, cwd)), "src/lib.rs");
  expect(sources.map(({ path }) => path).sort()).toEqual(compiled.sort());
  expect(unread).toEqual([]);
});
