import { readdirSync, readFileSync } from "node:fs";
import { cycleFaults, importFaults, mirrorFaults } from "./import-rules.js";
import { writeFaults } from "./write-rules.js";

const root = new URL("../", import.meta.url);
const modulesIn = (folder) =>
  readdirSync(new URL(folder, root), { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => path.replaceAll("\\", "/"));

const paths = modulesIn("src");
const sources = new Map(paths.map((path) => [path, readFileSync(new URL(`src/${path}`, root), "utf8")]));
const faults = [
  ...[...sources].flatMap(([path, text]) => [...importFaults(path, text), ...writeFaults(path, text)]),
  ...cycleFaults(sources),
  ...mirrorFaults(modulesIn("test"), paths),
];

console.log(faults.length > 0 ? faults.join("\n") : `${paths.length} files keep to the import rules`);
process.exitCode = faults.length > 0 ? 1 : 0;
