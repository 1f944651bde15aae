import { posix } from "node:path";

/** A module may import from its own layer and from the layers before it. */
const LAYERS = ["base", "project", "policy", "evidence", "checks", "report", "jobs", "api", "cli"];

/** Only these files may call `import()`: the tables of commands and of checks, and each layer's `lazy.ts`. */
const SEAMS = ["cli/command-table.ts", "checks/registry.ts", ...LAYERS.map((layer) => `${layer}/lazy.ts`)];

const IMPORT = /(?:\bfrom|\bimport\(?)\s*"(\.[^"]+)"/g;
const LAZY_IMPORT = /(?<![\w.`]|typeof )import\s*\(/;

const layerOf = (path) => LAYERS.indexOf(path.split("/")[0]);
const checkOf = (path) => /^checks\/([^/]+)\//.exec(path)?.[1];
/** A part is a folder or a file directly in a layer. */
const partOf = (path) => path.split("/", 2).join("/");

function importsOf(path, text) {
  const targets = [...text.matchAll(IMPORT)].map(([, specifier]) => posix.join(posix.dirname(path), specifier));
  return targets.filter((target) => target !== "../package.json");
}

function mayImport(path, target) {
  if (checkOf(path) && checkOf(target)) return checkOf(path) === checkOf(target);
  return layerOf(target) >= 0 && layerOf(target) <= layerOf(path);
}

/** Lists what is wrong with the imports of one file. `path` is relative to `src`, with `/`. */
export function importFaults(path, text) {
  if (layerOf(path) < 0) return [`${path} is in none of the layers: ${LAYERS.join(", ")}`];
  const faults = importsOf(path, text)
    .filter((target) => !mayImport(path, target))
    .map((target) => `${path} must not import ${target}`);
  if (LAZY_IMPORT.test(text) && !SEAMS.includes(path)) {
    faults.push(`${path} must not call import(): import statically, or declare the module in its layer's lazy.ts`);
  }
  return faults;
}

/** Finds the cycles among files and among parts, those of types included. `sources` maps paths to texts. */
export function cycleFaults(sources) {
  // The whole layer shares its lazy.ts, so what that file declares makes no cycle.
  const edges = [...sources]
    .filter(([path]) => !path.endsWith("/lazy.ts"))
    .flatMap(([path, text]) => importsOf(path, text).map((target) => [path, target]));
  const cycles = [...cyclesIn(edges), ...cyclesIn(edges.map((edge) => edge.map(partOf)))];
  return [...new Set(cycles.map((cycle) => `these import each other: ${cycle.join(" -> ")}`))];
}

export function cyclesIn(edges) {
  const targets = new Map();
  for (const [from, to] of edges) if (from !== to) targets.set(from, (targets.get(from) ?? new Set()).add(to));
  const visited = new Set();
  const visit = (node, trail) => {
    if (trail.includes(node)) return [[...trail.slice(trail.indexOf(node)), node]];
    if (visited.has(node)) return [];
    visited.add(node);
    return [...(targets.get(node) ?? [])].flatMap((target) => visit(target, [...trail, node]));
  };
  return [...targets.keys()].flatMap((node) => visit(node, []));
}

/** A folder of tests in a layer must be named after a folder or a module in `src`. */
export function mirrorFaults(testPaths, sourcePaths) {
  const folders = new Set(testPaths.filter((path) => layerOf(path) >= 0).map((path) => posix.dirname(path)));
  return [...folders]
    .filter((folder) => !sourcePaths.some((path) => path.startsWith(`${folder}/`) || path === `${folder}.ts`))
    .map((folder) => `test/${folder} mirrors nothing in src`);
}
