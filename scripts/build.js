import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { CHUNK_GROUPS } from "./chunks.js";
import { declarations } from "./declarations.js";
import { notices } from "./notices.js";
import { precompute } from "./precompute.js";

const cwd = fileURLToPath(new URL("..", import.meta.url));
const common = { cwd, platform: "node" };
// V8 reads and holds ASCII source at a byte a character.
const minify = process.env.DENY_DEBUG_BUILD ? false : { compress: true, mangle: true, codegen: { asciiOnly: true } };
// The licenses of what is bundled ship in a file of their own.
const output = { dir: "dist", format: "cjs", dynamicImportInCjs: false, minify, comments: false };

function sourceHash() {
  const sources = readdirSync(join(cwd, "src"), { recursive: true }).filter((path) => /\.(?:ts|json)$/.test(path));
  const paths = ["package-lock.json", ...sources.sort().map((path) => join("src", path))];
  return paths
    .reduce((hash, path) => hash.update(readFileSync(join(cwd, path))), createHash("sha256"))
    .digest("hex")
    .slice(0, 16);
}

rmSync(`${cwd}/dist`, { recursive: true, force: true });

const program = await build({
  ...common,
  input: { main: "src/cli/main.ts", index: "src/api/index.ts" },
  plugins: [precompute(), notices(), declarations()],
  transform: { target: "node20", define: { BUILD_HASH: JSON.stringify(sourceHash()) } },
  // A dynamic import also puts off running a module, which is of use even within one chunk.
  checks: { ineffectiveDynamicImport: false, ineffectiveChunkOptimization: false },
  output: {
    ...output,
    entryFileNames: ({ name }) => (name === "index" ? "index.cjs" : "[name]-[hash].cjs"),
    chunkFileNames: "[name]-[hash].cjs",
    codeSplitting: { groups: CHUNK_GROUPS },
    // A module runs when it is first imported, not when its chunk is loaded.
    strictExecutionOrder: true,
  },
});

const main = program.output.find(({ isEntry, name }) => isEntry && name === "main");
await build({
  ...common,
  input: "src/cli/launch.ts",
  transform: { target: "node20", define: { MAIN_CHUNK: JSON.stringify(main.fileName) } },
  output: { ...output, entryFileNames: "launch.cjs" },
});
