import fc from "fast-check";
import { expect, it } from "vitest";
import { pathLine } from "../../src/report/human/paths.ts";
import { treeLines } from "../../src/report/human/tree.ts";
import { pathsTo } from "../../src/report/inclusion/paths.ts";
import { featuresUpTo, inclusionTree } from "../../src/report/inclusion/tree.ts";
import { graphJson } from "../../src/report/json/graph.ts";

/** Crate `index` depends on those in `below[index]`. The first `members` crates are the workspace. */
function cratesOf(below: number[][], members = 1) {
  const crates = below.map((_, index) => ({
    name: `c${index}`,
    version: "1.0.0",
    isMember: index < members,
    dependents: [],
  }));
  for (const [index, targets] of below.entries()) {
    for (const target of targets) crates[target].dependents.push({ from: crates[index], kind: "normal", features: [] });
  }
  return crates;
}

function everyPath(crate) {
  return crate.dependents.flatMap(({ from }) =>
    (from.isMember ? [[from]] : everyPath(from)).map((path) => [...path, crate]),
  );
}

const acyclicGraphs = fc
  .array(fc.uniqueArray(fc.nat(11), { maxLength: 6 }), { minLength: 12, maxLength: 12 })
  .map((lists) =>
    cratesOf(
      lists.map((targets, index) => targets.filter((target) => target > index)),
      2,
    ),
  );

it("counts every path, and keeps a shortest one for each direct dependency", () => {
  fc.assert(
    fc.property(acyclicGraphs, (crates) => {
      for (const crate of crates.toReversed()) {
        const all = everyPath(crate).sort((a, b) => a.length - b.length);
        const entryOf = (path) => (path.length === 2 ? path[0] : path[1]);
        const shortest = all.filter(
          (path, index) => all.findIndex((other) => entryOf(other) === entryOf(path)) === index,
        );
        const { best, count } = pathsTo(crate);
        expect(count).toBe(all.length);
        expect(best.map(({ length }) => length + 1)).toEqual(shortest.slice(0, 5).map(({ length }) => length));
      }
    }),
    { seed: 2, numRuns: 300 },
  );
});

it("nests the JSON tree as a recursive walk would", () => {
  const nested = (crate, seen) => {
    const node = { Krate: { name: crate.name, version: crate.version } };
    if (seen.has(crate)) return { ...node, repeat: true };
    seen.add(crate);
    const parents = crate.dependents.map(({ from }) => nested(from, seen));
    return parents.length > 0 ? { ...node, parents } : node;
  };
  fc.assert(
    fc.property(acyclicGraphs, (crates) => {
      for (const crate of crates) expect(graphJson({ crate }, false)).toBe(JSON.stringify(nested(crate, new Set())));
    }),
    { seed: 3 },
  );
});

it("handles a chain of 20,000 crates in output that grows no faster than the chain", () => {
  const length = 20_000;
  const crate = cratesOf(Array.from({ length }, (_, index) => (index + 1 < length ? [index + 1] : []))).at(-1);
  expect(pathLine(pathsTo(crate).best[0])).toMatch(
    /^c0 → c1 v1.0.0 → \(19988 more crates\) → c19990 .* c19999 v1.0.0$/,
  );
  expect(graphJson({ crate }, false).match(/"parents"/g)).toHaveLength(length - 1);
  expect(treeLines(inclusionTree({ crate }, featuresUpTo(0))).at(-1)).toMatch(/^ {156}└── \[level 19999\] c0 v1.0.0$/);
});

it("counts the paths of a lattice without walking them", () => {
  const layers = Array.from({ length: 121 }, (_, index) => {
    const next = index + 1 + (index % 2);
    return [next, next + 1].filter((target) => target < 121);
  });
  expect(pathsTo(cratesOf(layers).at(-1)).count).toBe(2 ** 59);
});
