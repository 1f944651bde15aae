import { posix } from "node:path";

/** A module may import from its own folder and from the layers above it in this list. */
const LAYERS = [
  ["base/environment.ts", "base/ordering.ts", "base/group-by.ts", "base/place.ts"],
  ["base/failure.ts"],
  ["base/files", "base/completion.ts"],
  ["base/cache"],
  ["base/toml"],
  ["base/net"],
  ["base/git"],
  ["project/cargo"],
  ["project/registry"],
  ["project/graph"],
  ["policy/diagnostics"],
  ["policy/config"],
  ["evidence/advisories", "evidence/files"],
  ["evidence/metadata"],
  ["evidence/licenses", "evidence/audits"],
  ["checks/check.ts"],
  ["checks/advisories", "checks/bans", "checks/licenses", "checks/sources", "checks/vet"],
  ["checks"],
  ["report"],
  ["jobs/check"],
  ["jobs/fix"],
  ["jobs/init", "jobs/about", "jobs/audit", "jobs/vet", "jobs"],
  ["cli", "api"],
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
