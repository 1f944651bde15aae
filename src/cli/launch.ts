import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runBundle } from "./run-bundle.ts";

runBundle((name) => {
  const path = join(__dirname, name);
  return { name: path, text: readFileSync(path).toString(), installedAt: path };
});
