import type { KeyPlace } from "../../../base/place.ts";
import type { Package } from "../../../project/cargo/package.ts";
import { isCratesIo } from "../../../project/cargo/source.ts";
import { policyFor } from "../store/entries.ts";
import type { ByCrate, CratePolicy } from "../store/model.ts";
import type { VetVersion } from "../version.ts";

/** A node is a package to vet. It counts for every platform, whether or not it is ever compiled. */
export interface Node {
  readonly package: Package;
  readonly name: string;
  readonly version: VetVersion;
  readonly lockPlace: KeyPlace | undefined;
  readonly isMember: boolean;
  /** A root is a member that no other member needs, except for its tests. */
  readonly isRoot: boolean;
  readonly isDevOnly: boolean;
  /** This override puts the package in the place of a crate from crates.io. */
  readonly override: KeyPlace | undefined;
  readonly normal: readonly Node[];
  readonly build: readonly Node[];
  readonly dev: readonly Node[];
}

export function isFromCratesIo(node: Node): boolean {
  return isCratesIo(node.package.source);
}

export function needsAudits(node: Node, policies: ByCrate<CratePolicy>): boolean {
  return isFromCratesIo(node) || policyFor(policies, node.name, node.version)?.auditAsCratesIo === true;
}

export function labelOf({ name, version }: Node): string {
  return `${name}:${version}`;
}

/** These dependencies are compiled with a package, whoever uses it. */
export function nonDevDependencies(node: Node): readonly Node[] {
  return node.build.length === 0 ? node.normal : [...new Set([...node.normal, ...node.build])];
}

export function allDependencies(node: Node): readonly Node[] {
  return [...new Set([...node.normal, ...node.build, ...node.dev])];
}

export function dependentsIn(nodes: readonly Node[]): Map<Node, Node[]> {
  const dependents = new Map(nodes.map((node): [Node, Node[]] => [node, []]));
  for (const node of nodes) for (const dependency of allDependencies(node)) dependents.get(dependency)?.push(node);
  return dependents;
}
