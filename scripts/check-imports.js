import { readdirSync, readFileSync } from "node:fs";
import { importFaults } from "./import-rules.js";
import { writeFaults } from "./write-rules.js";

const source = new URL("../src/", import.meta.url);
const paths = readdirSync(source, { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => path.replaceAll("\\", "/"));
const faults = paths.flatMap((path) => {
  const text = readFileSync(new URL(path, source), "utf8");
  return [...importFaults(path, text), ...writeFaults(path, text)];
});

console.log(faults.length > 0 ? faults.join("\n") : `${paths.length} files keep to the import rules`);
process.exitCode = faults.length > 0 ? 1 : 0;
