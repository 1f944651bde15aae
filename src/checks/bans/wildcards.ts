import { placeBelow } from "../../base/place.ts";
import { type Diagnostic, type Label, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, type Fact, stated } from "../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../policy/diagnostics/labels.ts";
import { parseRequirement } from "../../project/cargo/requirement.ts";
import type { Workspace } from "../../project/cargo/workspace.ts";
import type { Crate, Edge } from "../../project/graph/crate.ts";
import { bansCodes } from "./codes.ts";
import type { BansConfig } from "./config.ts";

export function checkWildcards(crates: ReadonlySet<Crate>, config: BansConfig, workspace: Workspace): Diagnostic[] {
  if (config.wildcards === "allow") return [];
  return [...crates]
    .filter((crate) => crate.source.kind === "path")
    .flatMap((crate) => {
      const edges = crate.dependencies.filter((edge) => isWildcard(edge) && !isExempt(edge, config));
      if (edges.length === 0) return [];
      return [wildcard(crate, edges, config), ...edges.flatMap((edge) => inheritedFromElsewhere(edge, workspace))];
    });
}

function isWildcard({ declaration: { requirement } }: Edge): boolean {
  return requirement === undefined || parseRequirement(requirement).length === 0;
}

function isExempt(edge: Edge, { allowWildcardPaths }: BansConfig): boolean {
  return edge.from === edge.to || (allowWildcardPaths && isNeverPublished(edge));
}

/** Publishing drops a dev-dependency that has no version, and refuses any other. */
function isNeverPublished({ from, to, kind }: Edge): boolean {
  return to.source.kind !== "registry" && (kind === "dev" || from.manifest?.facts.publish?.length === 0);
}

function wildcard(crate: Crate, edges: readonly Edge[], config: BansConfig): Diagnostic {
  const names = [...new Set(edges.map(({ to }) => `'${to.name}'`))];
  const finding = {
    message: `${nameAndVersion(crate)} accepts any version of ${names.join(", ")}`,
    identity: aboutCrate(crate, { facts: edges.map(wildcardFact) }),
    subjects: [{ crate }],
    labels: edges.flatMap(labelsOf),
    remedy: remedyFor(edges, config),
  };
  return bansCodes.raise("wildcard", finding, severityOf(config.wildcards));
}

function wildcardFact({ kind, declaration: { key, name, target = "" } }: Edge): Fact {
  return stated([key, name, kind, target], `it accepts any version of '${name}' as a ${kind} dependency`);
}

function labelsOf({ declaration: { origin } }: Edge): Label[] {
  if (!origin) return [];
  const own = { place: placeBelow(origin.place, "version"), message: "any version" };
  if (!origin.inheritedFrom) return [own];
  return [own, { place: placeBelow(origin.inheritedFrom, "version"), message: "inherited from here" }];
}

function remedyFor(edges: readonly Edge[], { allowWildcardPaths }: BansConfig): string {
  const [first] = edges;
  const advice = `give a version, such as version = "${first?.to.version.split("+")[0]}" for '${first?.to.name}'`;
  if (edges.every(isNeverPublished)) return `${advice}, or set bans.allow-wildcard-paths`;
  const isLocal = edges.every(({ to }) => to.source.kind !== "registry");
  return isLocal && allowWildcardPaths ? `${advice}, or set publish = false, which allow-wildcard-paths needs` : advice;
}

function inheritedFromElsewhere({ from, to, declaration: { origin } }: Edge, workspace: Workspace): Diagnostic[] {
  if (!origin?.inheritedFrom || origin.inheritedFrom.file.path === workspace.file.path) return [];
  return [
    bansCodes.raise("unresolved-workspace-dependency", {
      message: `${nameAndVersion(from)} inherits its wildcard on '${to.name}' from another workspace`,
      identity: aboutCrate(from, { details: [to.name] }),
      subjects: [{ crate: from }],
      labels: [{ place: origin.place, message: "inherited" }],
      remedy: "give the version in that workspace's manifest",
    }),
  ];
}
