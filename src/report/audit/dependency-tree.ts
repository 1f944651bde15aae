import type { ListedPackage } from "./report.ts";

const DEEPEST_INDENT = 160;

export type Dependents = ReadonlyMap<ListedPackage, readonly ListedPackage[]>;

export function dependentsIn(packages: readonly ListedPackage[]): Dependents {
  const dependents = new Map(packages.map((listed): [ListedPackage, ListedPackage[]] => [listed, []]));
  for (const listed of packages) for (const dependency of listed.dependencies) dependents.get(dependency)?.push(listed);
  return dependents;
}

/** Draws all that leads to a package. A package's own dependents are listed at its first mention only. */
export function invertedTree(top: ListedPackage, dependents: Dependents): string[] {
  const lines: string[] = [];
  const visited = new Set<ListedPackage>();
  const pending = [{ listed: top, branch: "", indent: "" }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { listed, branch, indent } = next;
    lines.push(`${branch}${listed.name} ${listed.version}`);
    const above = visited.has(listed) ? [] : (dependents.get(listed) ?? []);
    visited.add(listed);
    for (const [index, dependent] of above.toReversed().entries()) {
      const [twig, gap] = index === 0 ? ["└── ", "    "] : ["├── ", "│   "];
      pending.push({ listed: dependent, branch: indent + twig, indent: (indent + gap).slice(0, DEEPEST_INDENT) });
    }
  }
  return lines;
}
