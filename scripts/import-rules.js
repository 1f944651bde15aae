import { posix } from "node:path";

/** A module may import from its own folder and from the layers above it in this list. */
const LAYERS = [
  ["environment.ts", "ordering.ts", "toml/place.ts"],
  ["failure.ts"],
  ["files"],
  ["cache"],
  ["toml"],
  ["cargo"],
  ["net"],
  ["git"],
  ["registry"],
  ["graph"],
  ["diagnostics"],
  ["config"],
  ["spdx", "rustsec"],
  ["licensing", "vet"],
  ["checks/check.ts"],
  ["checks/advisories", "checks/bans", "checks/licenses", "checks/sources", "checks/vet"],
  ["checks"],
  ["report"],
  ["run"],
  ["fix"],
  ["init", "attribution", "sbom", "audit"],
  ["api"],
  ["cli", "index.ts"],
];

const PARTS = LAYERS.flatMap((parts, layer) => parts.map((name) => ({ name, layer }))).sort(
  (a, b) => b.name.length - a.name.length,
);

const partOf = (path) => PARTS.find(({ name }) => path === name || path.startsWith(`${name}/`));

/** What is wrong with the imports of one file; `path` is relative to `src`, with `/`. */
export function importFaults(path, text) {
  const own = partOf(path);
  if (!own) return [`${path} is in no layer: add its folder to scripts/import-rules.js`];
  return [...text.matchAll(/(?:\bfrom|\bimport\(?)\s*"(\.[^"]+)"/g)].flatMap(([, specifier]) => {
    const target = posix.join(posix.dirname(path), specifier);
    if (target === "../package.json") return [];
    const other = partOf(target);
    return other === own || (other && other.layer < own.layer) ? [] : [`${path} must not import ${target}`];
  });
}
