import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { declarations } from "./declarations.js";
import { notices } from "./notices.js";
import { precompute } from "./precompute.js";

const root = fileURLToPath(new URL("..", import.meta.url));

rmSync(`${root}/dist`, { recursive: true, force: true });
await build({
  cwd: root,
  input: { cli: "src/cli/main.ts", index: "src/index.ts" },
  plugins: [precompute(), notices(), declarations()],
  platform: "node",
  transform: { target: "node20" },
  output: { dir: "dist", format: "cjs", entryFileNames: "[name].cjs", chunkFileNames: "[name]-[hash].cjs" },
});
