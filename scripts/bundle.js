import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { chunkGroups, usualChunks } from "./chunks.js";
import { declarations } from "./declarations.js";
import { cyclesIn } from "./import-rules.js";
import { bundledPackages, notices } from "./notices.js";
import { precompute } from "./precompute.js";
import { sourceHash } from "./source-hash.js";

const common = { cwd: fileURLToPath(new URL("..", import.meta.url)), platform: "node", onLog };
// V8 reads and holds ASCII source at a byte a character.
const minify = process.env.DENY_DEBUG_BUILD ? false : { compress: true, mangle: true, codegen: { asciiOnly: true } };

/**
 * Fills `dir` with the program's chunks and, last, with `launch.cjs`, which is made from `launcher` and loads them.
 * Gives the names of the chunks, the packages that they hold, and the folder with the code as `node` has compiled it.
 */
export async function bundle(dir, launcher, node = process.execPath) {
  // The licenses of what is bundled ship in a file of their own.
  const output = { dir, format: "cjs", dynamicImportInCjs: false, minify, comments: false };
  const hash = sourceHash();
  rmSync(dir, { recursive: true, force: true });

  const program = await build({
    ...common,
    input: { main: "src/cli/main.ts", index: "src/api/index.ts" },
    plugins: [precompute(), notices(), declarations()],
    transform: { target: "node20", define: { BUILD_HASH: JSON.stringify(hash.slice(0, 16)) } },
    // A module that one command imports lazily may be part of another's chunk.
    checks: { ineffectiveDynamicImport: false, ineffectiveChunkOptimization: false },
    output: {
      ...output,
      entryFileNames: ({ name }) => (name === "index" ? "index.cjs" : "[name]-[hash].cjs"),
      chunkFileNames: "[name]-[hash].cjs",
      codeSplitting: { groups: chunkGroups(common.cwd) },
      // All modules of a chunk run when it is loaded. Wrapping each to put that off would slow a check by a twentieth.
      strictExecutionOrder: false,
      // A `var` needs no check, at each use, that it has been set.
      topLevelVar: true,
    },
  });

  const chunks = program.output.filter(({ type }) => type === "chunk");
  const [cycle] = cyclesIn(chunks.flatMap(({ fileName, imports }) => imports.map((other) => [fileName, other])));
  if (cycle) throw new Error(`a module could run before its imports, since chunks form a cycle: ${cycle.join(" -> ")}`);
  const compiled = await compile(node, dir, usualChunks(common.cwd, chunks));
  const main = chunks.find(({ isEntry, name }) => isEntry && name === "main");
  await build({
    ...common,
    input: launcher,
    transform: { target: "node20", define: { MAIN_CHUNK: JSON.stringify(main.fileName) } },
    // The action tells by this comment which source the build is of.
    output: { ...output, entryFileNames: "launch.cjs", postFooter: `// ${hash}` },
  });
  return { chunks: chunks.map(({ fileName }) => fileName), packages: bundledPackages(chunks), compiled };
}

async function compile(node, dir, chunks) {
  const script = await build({
    ...common,
    input: "scripts/compile-chunks.js",
    output: { format: "cjs" },
    write: false,
  });
  // V8 refuses code that was compiled under other flags than those of the run.
  const options = { input: script.output[0].code, env: { ...process.env, NODE_OPTIONS: "" }, encoding: "utf8" };
  // With a fixed seed, every build gives the same bytes.
  return execFileSync(node, ["--hash-seed=1", "-", dir, ...chunks], options).trim();
}

/** The bundler only warns of a package that is not installed, and the command would then fail when it needs that one. */
function onLog(level, log, handle) {
  handle(log.code === "UNRESOLVED_IMPORT" ? "error" : level, log);
}
