import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { precompute } from "./precompute.js";

const root = fileURLToPath(new URL("..", import.meta.url));

rmSync(`${root}/dist`, { recursive: true, force: true });
await build({
  cwd: root,
  input: { cli: "src/cli/main.ts" },
  plugins: [precompute()],
  platform: "node",
  transform: { target: "node20" },
  output: { dir: "dist", format: "cjs", entryFileNames: "[name].cjs", chunkFileNames: "[name]-[hash].cjs" },
});
